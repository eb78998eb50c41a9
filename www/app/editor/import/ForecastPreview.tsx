/** A forecast's members, as they were read and before they are used. */

import { intake } from "../../files/intake.ts";
import { readFile } from "../../files/module.ts";
import { t } from "../../language.ts";
import type { Slot } from "../../scenario/series.ts";
import { symbol } from "../../scenario/units.ts";
import { TextField } from "../fields.tsx";
import { Plot } from "../Grid.tsx";
import { Notes, Stopped } from "./Messages.tsx";
import { attempt, type Source, useLatest } from "./reading.ts";
import { UnitField, unitFault } from "./UnitField.tsx";

const NAMES_LISTED = 6;

export function ForecastPreview({ source, slot }: { source: Source; slot: Slot }) {
  const [reading, isBusy] = useLatest(source.answers, () => attempt(readFile(source.bytes, "members", source.answers)));
  const filter = (
    <TextField
      label={t("Filter members by name")}
      value={source.answers.column ?? ""}
      help={t("For a file with several sites.")}
      onCommit={(column) => source.answer({ column: column || undefined })}
    />
  );
  if (!reading?.read)
    return (
      <>
        <Stopped reading={reading} source={source} />
        {reading && filter}
      </>
    );

  const members = reading.read;
  const { names, values, dates, unit, notes } = members;
  const means = (values[0] ?? []).map(
    (_, t) => values.reduce((sum, member) => sum + (member[t] ?? 0), 0) / values.length,
  );
  const [first, last] = [dates?.[0], dates?.at(-1)].map((date) => date?.replace("T00:00", ""));
  const use = () => {
    intake.value?.asForecast?.(slot.node?.id ?? "", members);
    intake.value = null;
  };
  return (
    <>
      <Plot title={t("The members' mean")} unit={symbol(unit ?? "")} monthly={false} values={means} />
      <ul class="facts">
        <li>
          {t("{count} members ({names}) of {length} values, {dates}.", {
            count: values.length,
            names: [...names.slice(0, NAMES_LISTED), ...(names.length > NAMES_LISTED ? ["…"] : [])].join(", "),
            length: means.length,
            dates: first ? t("{first} to {last}", { first, last }) : t("with no dates, taken from the first period on"),
          })}
        </li>
        <Notes notes={notes} source={source} />
      </ul>
      <div class="fields">
        <UnitField
          slot={slot}
          read={members}
          given={source.answers.from_unit}
          onChange={(own) => source.answer({ from_unit: own })}
        />
        {filter}
      </div>
      <button type="button" class="primary" disabled={isBusy || unitFault(slot, members) !== ""} onClick={use}>
        {t("Use this forecast")}
      </button>
    </>
  );
}
