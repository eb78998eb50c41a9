//! Links are short, exact, and hard to break.

use crate::support::{example, random, with};
use serde_json::{Value, json};
use tailrace::engine::scenario::share::Shared;
use tailrace::engine::scenario::{Scenario, Settings, SolverKind};

fn shared(scenario: &Value) -> Shared {
    let settings = Settings { solver: SolverKind::PsoCsa, seed: Some(Settings::LAST_SEED), ..Settings::default() };
    Shared {
        scenario: Scenario::from_json(&scenario.to_string()).unwrap(),
        settings,
        view: Some("supply".into()),
        period: Some(7),
    }
}

fn edited() -> Shared {
    let mut scenario =
        with(example("oroville-2015"), "/nodes/0/inflow", json!(random::Dice::new(1).series(12, 0.0, 400.0)));
    scenario["demands"].as_array_mut().unwrap().remove(2);
    scenario["nodes"][1].as_object_mut().unwrap().remove("evaporation");
    shared(&with(scenario, "/name", json!("奥罗维尔 <b>")))
}

#[test]
fn a_link_gives_back_all_that_went_into_it() {
    for shared in
        (0..30).map(|seed| shared(&random::network(seed))).chain([edited(), shared(&example("iguacu-2011-2015"))])
    {
        assert_eq!(Shared::from_link(&format!("https://example.org/a/#{}", shared.fragment())), Ok(shared));
    }
}

#[test]
fn examples_give_short_links() {
    assert!(shared(&example("oroville-2001-2019")).fragment().len() < 160);
    assert!(edited().fragment().len() < 1_200);
}

#[test]
fn what_mail_and_chat_do_to_a_link_is_undone() {
    let fragment = edited().fragment();
    let (head, tail) = fragment.split_at(70);
    let damaged = [
        format!("#{fragment}."),
        format!("<#{fragment}>),"),
        format!("#{head}\r\n> {tail}"),
        format!("#{head}%20%0A{tail}"),
        format!("x%23{fragment}"),
        format!("#{fragment} thanks"),
    ];
    damaged.iter().for_each(|link| assert_eq!(Shared::from_link(link), Ok(edited()), "{link}"));
}

#[test]
fn a_link_cut_or_changed_anywhere_is_explained_or_still_right() {
    let (right, fragment) = (edited(), edited().fragment());
    for at in 0..fragment.len() {
        let changed = format!("{}x{}", &fragment[..at], &fragment[at + 1..]);
        for (link, words) in [(&fragment[..at], "cut off"), (&changed, "link")] {
            match Shared::from_link(link) {
                Ok(read) => assert_eq!(read, right),
                Err(problems) => assert!(problems.to_string().contains(words), "{at}: {problems}"),
            }
        }
    }
    assert!(Shared::from_link("#v2.abc").unwrap_err().to_string().contains("newer version"));
}

#[test]
fn a_link_that_unpacks_past_the_limit_is_refused() {
    use base64::Engine;
    let packed = miniz_oxide::deflate::compress_to_vec_zlib(&vec![b' '; 50_000_100], 1);
    let link = format!("#v1.{}", base64::engine::general_purpose::URL_SAFE_NO_PAD.encode(packed));
    assert!(Shared::from_link(&link).unwrap_err().to_string().contains("limit of 50 MB"));
}
