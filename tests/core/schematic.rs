//! The schematic's layout, for any network.

use crate::support::{model, random};
use serde_json::{Value, json};
use tailrace::engine::model::Model;
use tailrace::engine::report::System;
use tailrace::engine::report::draw::{FINENESS, Framed, Pen, Schematic, Spot, Viewport};
use tailrace::report::draw::Picture;

/// Reservoirs with a plant each, of which each but the first flows into the one that `below` gives.
fn basin(count: usize, below: impl Fn(usize) -> usize) -> std::sync::Arc<Model> {
    let node = |n| json!({ "id": format!("n{n}"), "name": format!("Lake {n}"), "storage": { "initial": 1, "max": 2 } });
    let link =
        |n| json!({ "id": format!("l{n}"), "from": format!("n{n}"), "to": (n > 0).then(|| format!("n{}", below(n))) });
    let (nodes, links): (Vec<Value>, Vec<Value>) = (0..count).map(|n| (node(n), link(n))).unzip();
    model(
        &json!({ "format": 1, "time": { "start": "2020-01-01", "step": "month", "periods": 1 }, "nodes": nodes, "links": links }),
    )
}

fn framed(model: &Model, zoom: f64) -> Framed<'_> {
    let schematic = Schematic { model, outcome: None, period: 0, system: System::default() };
    Framed { schematic, viewport: Viewport { height: 570.0, zoom, centre: (0.0, 0.0) } }
}

fn spots(picture: &dyn Picture, width: f64) -> Vec<Spot> {
    let mut svg = String::new();
    picture.draw(&mut Pen::new(&mut plotters::prelude::SVGBackend::with_string(&mut svg, (1, 1)), false), width)
}

/// Each label with its left, middle and right, if a letter is half as wide as it is tall.
fn labels(picture: &dyn Picture, width: f64) -> Vec<(String, [f64; 3])> {
    let svg = picture.svg(width);
    let tree = roxmltree::Document::parse(&svg).unwrap();
    let label = |node: roxmltree::Node| {
        let text = node.text().map(str::trim).filter(|text| node.has_tag_name("text") && !text.is_empty())?;
        let [x, y] = ["x", "y"].map(|name| node.attribute(name).unwrap().parse::<f64>().unwrap() / FINENESS);
        let length = 5.0 * text.chars().count() as f64;
        let left = if node.attribute("text-anchor") == Some("end") { x - length } else { x };
        Some((text.to_string(), [left, y, left + length]))
    };
    tree.descendants().filter_map(label).collect()
}

#[test]
fn no_two_labels_collide_and_none_is_cut() {
    let trees = [basin(15, |n| (n - 1) / 2), basin(40, |n| n.saturating_sub(1 + n % 3))];
    let mut count = 0;
    for model in (0..40).map(|seed| model(&random::network(seed))).chain(trees) {
        for width in [370.0, 700.0] {
            let labels = labels(&framed(&model, 1.0), width);
            for (index, (text, [left, y, right])) in labels.iter().enumerate() {
                assert!(*left >= 0.0 && *right <= width && !text.contains('…'), "{text}");
                let collides =
                    |(_, other): &&(_, [f64; 3])| (other[1] - y).abs() < 10.0 && other[0] < *right && *left < other[2];
                assert_eq!(labels[..index].iter().find(collides), None, "{text}");
            }
            count += labels.len();
        }
    }
    assert!(count > 500, "{count}");
}

#[test]
fn tributaries_stand_side_by_side_above_the_node_that_they_join() {
    let model = basin(3, |_| 0);
    let area = |n: usize| {
        spots(&framed(&model, 1.0), 700.0).into_iter().find(|spot| (spot.kind, spot.index) == ("node", n)).unwrap().area
    };
    let [mouth, one, other] = [0, 1, 2].map(area);
    assert!(one[1] == other[1] && one[0] + one[2] <= other[0] && one[1] + one[3] < mouth[1]);
}

#[test]
fn fifteen_reservoirs_fit_one_screen_by_name() {
    for model in [basin(15, |n| n - 1), basin(15, |n| n.saturating_sub(1 + n % 3)), basin(15, |n| (n - 1) / 2)] {
        let picture = framed(&model, 1.0);
        let words: Vec<String> = labels(&picture, 680.0).into_iter().map(|(text, _)| text).collect();
        assert!(picture.height(680.0) <= 570.0 + 1e-9);
        assert!((0..15).all(|n| format!("{} ", words.join(" ")).contains(&format!("Lake {n} "))), "{words:?}");
    }
}

#[test]
fn a_basin_of_150_fits_whole_and_zooms_to_full_detail() {
    let model = basin(150, |n| n.saturating_sub(1 + n % 4));
    let count =
        |zoom: f64, kind: &str| spots(&framed(&model, zoom), 680.0).iter().filter(|spot| spot.kind == kind).count();
    assert!([1.0, 64.0].iter().all(|zoom| framed(&model, *zoom).height(680.0) <= 570.0 + 1e-9));
    assert_eq!((count(1.0, "node"), count(1.0, "link")), (150, 0));
    let whole = spots(&framed(&model, 1.0), 680.0);
    let [left, top, _, height] = whole.iter().find(|spot| (spot.kind, spot.index) == ("node", 75)).unwrap().area;
    let mut near = framed(&model, 64.0);
    near.viewport.centre = ((left + 0.5 * height.min(2.0)) / whole[0].area[2], (top + 0.5 * height) / whole[0].area[3]);
    let shown = |kind: &str| spots(&near, 680.0).iter().filter(|spot| spot.kind == kind).count();
    assert!((1..30).contains(&shown("node")) && shown("link") > 0, "{} and {}", shown("node"), shown("link"));
}
