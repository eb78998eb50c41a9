//! The command line, run as users run it.

use crate::support::{example, with};
use serde_json::{Value, json};
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// The exit status, standard output and standard error.
pub fn run(arguments: &[&str], input: &str, environment: &[(&str, &str)]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tailrace"));
    command
        .args(arguments)
        .envs(environment.iter().copied())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

/// What a command that must succeed, and say nothing on standard error, prints with `--json`.
pub fn json_of(arguments: &[&str], input: &str) -> Value {
    let (status, output, errors) = run(&[arguments, &["--json"]].concat(), input, &[]);
    assert_eq!((status, errors.as_str()), (0, ""));
    serde_json::from_str(&output).unwrap()
}

pub fn folder(name: &str) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::remove_dir_all(&folder).ok();
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

#[test]
fn a_file_standard_input_a_link_and_a_name_give_the_same_run() {
    let (text, file) = (run(&["examples", "paper-2023"], "", &[]).1, folder("sources").join("a b.json"));
    std::fs::write(&file, &text).unwrap();
    let search = ["--solver", "pso", "--seed", "9007199254740991", "--evaluations", "300", "--set", "population=20"];
    let link = run(&[&["link", "paper-2023", "--base", "https://example.org/x/"], &search[..]].concat(), "", &[]).1;
    assert!(link.starts_with("https://example.org/x/#v1."));
    let linked = json_of(&["solve", link.trim()], "");
    assert_eq!((&linked["seed"], &linked["objective"]["bound"]), (&json!(9_007_199_254_740_991_u64), &json!(0.0)));
    for (source, input) in [("paper-2023", ""), ("-", text.as_str()), (file.to_str().unwrap(), "")] {
        assert_eq!(json_of(&[&["solve", source], &search[..]].concat(), input), linked);
    }
}

#[test]
fn simulating_a_result_gives_it_back_and_a_tampered_one_fails() {
    let solved = json_of(&["solve", "oroville-2015", "--set", "bound_effort=0"], "");
    let again = json_of(&["simulate", "oroville-2015", "--schedule", "-"], &solved.to_string());
    for field in ["/storage", "/energy", "/objective/value"] {
        assert_eq!(again.pointer(field), solved.pointer(field));
    }
    let simulate = |result: Value| run(&["simulate", "oroville-2015", "--schedule", "-"], &result.to_string(), &[]);
    let (status, printed, _) = simulate(with(solved.clone(), "/flow/hyatt/11", json!(0)));
    assert!(status == 3 && printed.contains("does not end December 2015"), "{printed}");
    let (status, _, errors) = simulate(with(solved, "/flow/hyatt", json!([1])));
    assert!(status == 2 && errors.contains("flow.hyatt: has 1 values"), "{errors}");
}

#[test]
fn exit_status_tells_bad_input_from_no_schedule() {
    let impossible = with(example("oroville-2015"), "/nodes/0/storage/final_min", json!(3_500)).to_string();
    let (status, printed, _) = run(&["solve", "-", "--json"], &impossible, &[]);
    assert_eq!((status, &serde_json::from_str::<Value>(&printed).unwrap()["status"]), (3, &json!("infeasible")));
    let bad: [(&[&str], &str); 7] = [
        (&["check", "orovile-2015"], "nearest known name is \"oroville-2015\""),
        (&["solve", "#v1.eJyrVk"], "cut off"),
        (&["solve", "paper-2023", "--seed", "9007199254740992"], "seed"),
        (&["solve", "paper-2023", "--evaluations", "0"], "evaluations"),
        (&["solve", "paper-2023", "--solver", "cuckoo"], "pso-csa"),
        (&["simulate", "paper-2023"], "--schedule"),
        (&["import", "no-such.csv"], "no-such.csv cannot be read"),
    ];
    for (arguments, words) in bad {
        let (status, printed, errors) = run(arguments, "", &[]);
        assert!(status == 2 && printed.is_empty() && errors.contains(words), "{arguments:?}: {errors}");
    }
}

#[test]
fn check_examples_schema_and_import() {
    for line in run(&["examples"], "", &[]).1.lines() {
        assert_eq!(json_of(&["check", line.split(' ').next().unwrap()], "")["valid"], true);
    }
    let schema: Value = serde_json::from_str(&run(&["schema"], "", &[]).1).unwrap();
    assert_eq!(schema["required"], json!(["format", "time", "nodes"]));
    let imported = json_of(&["import", "-", "--unit", "hm3"], "day,q (m3/s)\n2015-01-02,\n2015-01-01,1000\n");
    assert_eq!(
        json!(["unit", "step", "dates", "values"].map(|field| &imported[field])),
        json!(["hm3", "day", ["2015-01-01", "2015-01-02"], [86.4, null]])
    );
}
