//! Conversions between a released type and its twin in the engine.

use crate::engine::{analysis, import, model, report, scenario, solve};
use indexmap::IndexMap;
use std::sync::Arc;

/// Makes a value's twin. Only what came from format 1 is ever converted to a released type, so nothing is dropped.
pub(super) trait Convert<Twin> {
    fn convert(&self) -> Twin;
}

impl<Own: Convert<Twin>, Twin> Convert<Option<Twin>> for Option<Own> {
    fn convert(&self) -> Option<Twin> {
        self.as_ref().map(Own::convert)
    }
}

impl<Own: Convert<Twin>, Twin> Convert<Vec<Twin>> for [Own] {
    fn convert(&self) -> Vec<Twin> {
        self.iter().map(Own::convert).collect()
    }
}

impl<Own: Convert<Twin>, Twin> Convert<Vec<Twin>> for Vec<Own> {
    fn convert(&self) -> Vec<Twin> {
        self.as_slice().convert()
    }
}

impl<Own: Convert<Twin>, Twin> Convert<Arc<Twin>> for Arc<Own> {
    fn convert(&self) -> Arc<Twin> {
        Arc::new((**self).convert())
    }
}

impl<Own: Convert<Twin>, Twin> Convert<IndexMap<String, Twin>> for IndexMap<String, Own> {
    fn convert(&self) -> IndexMap<String, Twin> {
        self.iter().map(|(key, value)| (key.clone(), value.convert())).collect()
    }
}

impl<A: Convert<X>, B: Convert<Y>, X, Y> Convert<(X, Y)> for (A, B) {
    fn convert(&self) -> (X, Y) {
        (self.0.convert(), self.1.convert())
    }
}

macro_rules! unchanged {
    ($($shared:ty),* $(,)?) => {$(
        impl Convert<$shared> for $shared {
            fn convert(&self) -> Self {
                self.clone()
            }
        }
    )*};
}

unchanged!(bool, i32, u32, u64, usize, f64, [f64; 3], String, chrono::NaiveDateTime, import::Fill);
unchanged!(scenario::AreaUnit, scenario::DepthUnit, scenario::LevelUnit, scenario::WaterUnit, scenario::Unit);
unchanged!(scenario::ObjectiveKind, scenario::Returns, scenario::Sector, scenario::SectorWeights, scenario::Weights);
unchanged!(scenario::Bounds, scenario::SolverKind, scenario::Values, solve::Milestone);
unchanged!(model::Curve, model::Demand, model::Goals, model::Part, model::Reliability, model::Schedule, model::Totals);
unchanged!(analysis::Summary, analysis::rolling::Memory, analysis::job::Answer);
unchanged!(analysis::job::Origin);
unchanged!(analysis::study::Reference, analysis::study::Run);
unchanged!(analysis::tradeoff::Point, analysis::tradeoff::Target);
unchanged!(report::Figure, report::Score, report::Status, report::Table, report::dashboard::Role, report::draw::Panel);

/// Declares a released type, and its conversions to and from the engine's. A closing `..` says that the engine's type has
/// more fields, which take their defaults, or more variants, which format 1 never gives. A closing `-> released` is for a
/// type that only ever comes out of the engine, and `-> engine` for one that only goes in.
macro_rules! mirror {
    ($(#[$meta:meta])* pub struct $name:ident = $engine:ty {
        $($(#[$field_meta:meta])* pub $field:ident: $kind:ty,)* -> released
    }) => {
        $(#[$meta])*
        pub struct $name { $($(#[$field_meta])* pub $field: $kind,)* }

        impl Convert<$name> for $engine {
            fn convert(&self) -> $name {
                $name { $($field: self.$field.convert(),)* }
            }
        }
    };
    ($(#[$meta:meta])* pub struct $name:ident = $engine:ty {
        $($(#[$field_meta:meta])* pub $field:ident: $kind:ty,)* -> engine
    }) => {
        $(#[$meta])*
        pub struct $name { $($(#[$field_meta])* pub $field: $kind,)* }

        impl Convert<$engine> for $name {
            fn convert(&self) -> $engine {
                type Twin = $engine;
                Twin { $($field: self.$field.convert(),)* ..Default::default() }
            }
        }
    };
    ($(#[$meta:meta])* pub struct $name:ident = $engine:ty {
        $($(#[$field_meta:meta])* pub $field:ident: $kind:ty,)* $(..$($none:lifetime)?)?
    }) => {
        mirror! { $(#[$meta])* pub struct $name = $engine { $($(#[$field_meta])* pub $field: $kind,)* -> released } }

        impl Convert<$engine> for $name {
            #[allow(clippy::needless_update)]
            fn convert(&self) -> $engine {
                type Twin = $engine;
                Twin { $($field: self.$field.convert(),)* $($($none)? ..Default::default())? }
            }
        }
    };
    ($(#[$meta:meta])* pub enum $name:ident = $engine:ty {
        $($(#[$variant_meta:meta])* $variant:ident $(($($held:ident: $kind:ty),*))?,)* $(..$($none:lifetime)?)?
    }) => {
        $(#[$meta])*
        pub enum $name { $($(#[$variant_meta])* $variant $(($($kind),*))?,)* }

        impl Convert<$engine> for $name {
            fn convert(&self) -> $engine {
                type Twin = $engine;
                match self { $(Self::$variant $(($($held),*))? => Twin::$variant $(($($held.convert()),*))?,)* }
            }
        }

        impl Convert<$name> for $engine {
            #[allow(unreachable_patterns)]
            fn convert(&self) -> $name {
                match self {
                    $(Self::$variant $(($($held),*))? => $name::$variant $(($($held.convert()),*))?,)*
                    $($($none)? _ => unreachable!("format 1 has no such {}", stringify!($name)),)?
                }
            }
        }
    };
}

/// Declares methods that call the method of the same name on the engine's twin.
macro_rules! forward {
    ($engine:ty: $(pub fn $method:ident(&self $(, $argument:ident: $kind:ty)*) -> $answer:ty;)*) => {$(
        pub fn $method(&self $(, $argument: $kind)*) -> $answer {
            Convert::<$engine>::convert(self).$method($($argument),*)
        }
    )*};
    ($engine:ty: $(pub fn $method:ident(self $(, $argument:ident: $kind:ty)*) -> $answer:ty;)*) => {$(
        pub fn $method(self $(, $argument: $kind)*) -> $answer {
            Convert::<$engine>::convert(&self).$method($($argument),*)
        }
    )*};
}

/// Writes released types as their twins are written.
macro_rules! serialize_as_twin {
    ($($name:ident = $engine:ty),*) => {$(
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                Convert::<$engine>::convert(self).serialize(serializer)
            }
        }
    )*};
}
