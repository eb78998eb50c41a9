//! The words by which headings are known. In a list, a stem that ends in `*` may lie anywhere in a heading.

pub const DATE: &str =
    "date* time* day month period datum data fecha dato serial дата yyyy* dt 日期* 时间* 日付* 年月* 时段*";
pub const YEAR: &str =
    "year years yr yyyy yy wy wateryear jahr ano año anio anno année annee an rok år vuosi jaar год 年 年份 年度";
pub const WATER_YEAR: &str =
    "wy water_year* wateryear* hydrological_year* hydrologic_year* abflussjahr* 水文年* 水利年*";
pub const MONTH: &str = "month months mon mo mm monat mes mês mese mois maand miesiac miesiąc месяц 月 月份";
pub const TEN_DAY: &str = "dekad* decade décade decena decendio dekade декада tenday ten_day* 10_day* 旬";
pub const WEEK: &str = "week weeks wk isoweek weekofyear kw woche semana semaine settimana uke vecka 周 週";
pub const DAY: &str = "day days dd dy da tag dia día giorno jour dag dzien dzień doy julian* jday yday dayofyear 日";
pub const HOUR: &str = "hour hours hr hh he hhmm time stunde hora heure ora ore uur hourending 时 時 小时 时间";
pub const MINUTE: &str = "minute minutes mi minuto 分";
pub const SLOT: &str = "slot* period* período interval* halfhour half_hour* quarter* block tp sp mtu ptu isp 时刻* 時刻* コマ* 时段* 时点*";
pub const ENDING: &str = "ending end he hourending";
pub const STARTING: &str = "start* begin* from von desde inicio";

/// Headings of what tells series apart.
pub const STATION: &str = "station* site* gauge gage stn location* reservoir* plant* node zone region area variable* \
    parameter* param sensor* element member* trace* ensemble* scenario* run realisation realization series name \
    object* estacao* estação estación estacion pegel messstelle usina posto indroea 站* 水库* 成员*";
pub const UNIT: &str =
    "unit units unitcode uom einheit* unité unite unidad unidade unità eenheid enhet jednostka 单位* 単位*";
pub const MULTIPLIER: &str = "unit_mult* multiplier* scalar_factor* scale_factor*";
pub const REVISION: &str = "consist* revision* version";
pub const FLAG: &str = "flag* status* qual* qcode qc statut* method* méthode* metodo* continuit* sym symbol* grade approval* cd interpolation* correction remark* comment* note notes フラグ*";

/// Headings of other numbers that are not measurements.
pub const LABEL: &str = "id no nr num number code index row unnamed codigo* código* param* year month day hour hr he week \
    period step lead t time timestamp date lat latitude lon long longitude 序号*";

/// The first word of a row or a column that sums up others.
pub const SUMMARY: &str = "total* sum mean average avg annual year min max minimum maximum median std stdev summe \
    mittel* jahr media média moyenne promedio 合计* 平均* 全年* 最大* 最小* 总计* 合計*";

/// Headings beside a forecast's members that are none of them.
pub const NO_MEMBER: &str = "mean average avg median min max minimum maximum std stdev sd spread percentile* quantile* \
    exceedance* climat* normal observed obs last_year* 平均*";

pub const FLOW: &str = "flow* inflow* discharge* runoff release* q abfluss* zufluss* durchfluss* caudal* vazao* vazão* \
    débit* debit* portata afluen* aporte* 流量* 径流* 水量*";
pub const LEVEL: &str = "level* elev* stage height cota nivel nível niveau höhe wasserstand* tailwater* 水位*";
pub const STORAGE: &str = "storage* content* stored 库容* 蓄水*";
pub const DEPTH: &str = "evap* precip* rain* et pet niederschlag* verdunst* 蒸发* 降水* 降雨*";
pub const PRICE: &str = "price* lmp rrp tariff* preis* precio* preço* prix prezzo pld 电价* 价格* 価格*";

/// Quantities that are none of the above, and so do not take a title's unit.
pub const FOREIGN: &str = "temp* wind* humid* pressure* conduct* turbid* 温*";

/// What a line says where it names the mark for no value.
pub const MISSING: &str = "missing* nodata* no_data* rinval* invalid* fillvalue* fill_value* null gap gaps fehl* lücke* \
    falt* manquant* 缺测* 欠測*";

/// The words of a heading, in lower case. A capital inside a word, as in DeliveryDate, starts another.
pub fn words(heading: &str) -> Vec<String> {
    let mut spaced = String::new();
    for c in heading.chars() {
        if c.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// Whether a heading holds one of a list's words.
pub fn mentions(heading: &str, list: &str) -> bool {
    if !heading.contains(char::is_alphabetic) {
        return false;
    }
    let words = words(heading);
    let (joined, lower) = (words.join("_"), heading.to_lowercase());
    list.split_ascii_whitespace().any(|stem| match stem.strip_suffix('*') {
        Some(stem) => joined.contains(stem) || lower.contains(stem),
        None => lower == stem || words.iter().any(|word| word == stem),
    })
}
