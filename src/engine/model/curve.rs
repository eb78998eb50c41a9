//! Level and area as functions of storage.

use std::sync::Arc;

const BUCKETS: usize = 256;

/// A level-volume-area curve, linear between its rows and flat beyond them.
#[derive(Debug, Clone)]
pub struct Curve {
    /// From below the first row to above the last.
    segments: Arc<[Segment]>,
    /// For equal slices of volume, the first segment that reaches into each. This spares a search.
    buckets: Arc<[u32; BUCKETS]>,
    bottom: f64,
    buckets_per_hm3: f64,
}

/// A straight piece of a curve, through the point (`volume`, `level`, `area`), up to the volume `end`.
#[derive(Debug, Clone, Copy)]
struct Segment {
    volume: f64,
    end: f64,
    level: f64,
    level_slope: f64,
    area: f64,
    area_slope: f64,
}

impl Default for Curve {
    fn default() -> Self {
        Self::constant(0.0, 0.0)
    }
}

impl Curve {
    /// The same level and area at any storage.
    pub fn constant(level: f64, area: f64) -> Self {
        Self::new(&[[level, 0.0, area]])
    }

    /// From one or more rows of level, volume and area, with rising volumes.
    pub fn new(rows: &[[f64; 3]]) -> Self {
        let flat = |[level, volume, area]: [f64; 3], end| Segment {
            volume,
            end,
            level,
            level_slope: 0.0,
            area,
            area_slope: 0.0,
        };
        let (first, last) = (rows[0], rows[rows.len() - 1]);
        let mut segments = vec![flat(first, first[1])];
        segments.extend(rows.windows(2).map(|pair| {
            let slope = |column: usize| (pair[1][column] - pair[0][column]) / (pair[1][1] - pair[0][1]);
            Segment { level_slope: slope(0), area_slope: slope(2), ..flat(pair[0], pair[1][1]) }
        }));
        segments.push(flat(last, f64::INFINITY));
        let width = (last[1] - first[1]) / BUCKETS as f64;
        let first_in = |bucket: usize| segments.partition_point(|s| s.end < first[1] + width * bucket as f64) as u32;
        Self {
            buckets: Arc::new(std::array::from_fn(first_in)),
            segments: segments.into(),
            bottom: first[1],
            buckets_per_hm3: if width > 0.0 { 1.0 / width } else { 0.0 },
        }
    }

    #[inline(always)]
    fn index(&self, storage: f64) -> usize {
        let bucket = (((storage - self.bottom) * self.buckets_per_hm3) as u32 as usize).min(BUCKETS - 1);
        let mut index = self.buckets[bucket] as usize;
        while storage > self.segments[index].end {
            index += 1;
        }
        index
    }

    /// Whether level and area are the same at any storage.
    pub fn is_constant(&self) -> bool {
        self.segments.len() == 2
    }

    pub(crate) fn rows(&self) -> usize {
        self.segments.len() - 1
    }

    /// The level at a storage (Eq. 8, for a curve of two rows).
    #[inline(always)]
    pub fn level(&self, storage: f64) -> f64 {
        let segment = &self.segments[self.index(storage)];
        segment.level + segment.level_slope * (storage - segment.volume)
    }

    /// The levels of its first and last rows.
    pub(crate) fn levels(&self) -> (f64, f64) {
        (self.segments[0].level, self.segments[self.segments.len() - 1].level)
    }

    /// The storage at a level; that of the first or last row for a level beyond them.
    pub(crate) fn volume(&self, level: f64) -> f64 {
        let segment = &self.segments[self.segments.partition_point(|segment| segment.level <= level).saturating_sub(1)];
        if segment.level_slope > 0.0 {
            segment.volume + (level - segment.level) / segment.level_slope
        } else {
            segment.volume
        }
    }

    /// The surface area at a storage.
    #[inline(always)]
    pub fn area(&self, storage: f64) -> f64 {
        let segment = &self.segments[self.index(storage)];
        segment.area + segment.area_slope * (storage - segment.volume)
    }

    /// The slopes of level and of area at a storage. On its first or last row they are not yet those of the flat beyond.
    pub fn slopes(&self, storage: f64) -> (f64, f64) {
        let nudge = 1e-9 * storage.abs() + 1e-12;
        let index = match self.index(storage) {
            0 => self.index(storage + nudge),
            _ => self.index(storage - nudge).max(1),
        };
        (self.segments[index].level_slope, self.segments[index].area_slope)
    }

    /// `low`, the volumes of the rows between, and `high`: the curve is straight from each to the next.
    pub fn corners(&self, low: f64, high: f64) -> impl Iterator<Item = f64> {
        let between = self.segments[self.index(low)..].iter().map(|segment| segment.end);
        let between = between.skip_while(move |end| *end <= low).take_while(move |end| *end < high);
        std::iter::once(low).chain(between).chain((high > low).then_some(high))
    }

    /// The least and most area from one storage to another.
    pub fn area_range(&self, low: f64, high: f64) -> (f64, f64) {
        let areas = self.corners(low, high).map(|storage| self.area(storage));
        areas.fold((f64::INFINITY, 0.0), |(least, most), area| (least.min(area), most.max(area)))
    }

    /// The area at the mean of `known` and x, where x = `rest` - `depth` x that area. This makes Eq. 9 explicit.
    #[inline(always)]
    pub fn area_in_balance(&self, known: f64, rest: f64, depth: f64) -> f64 {
        // The mean m solves 2 m + depth x area(m) = known + rest. Walk to the segment where the two sides cross.
        let target = known + rest;
        let excess = |segment: &Segment| 2.0 * segment.volume + depth * segment.area - target;
        let mut index = self.index(0.5 * target);
        while index > 0 && excess(&self.segments[index]) > 0.0 {
            index -= 1;
        }
        while index + 1 < self.segments.len() && excess(&self.segments[index + 1]) <= 0.0 {
            index += 1;
        }
        let segment = &self.segments[index];
        segment.area - segment.area_slope * excess(segment) / (2.0 + depth * segment.area_slope)
    }
}
