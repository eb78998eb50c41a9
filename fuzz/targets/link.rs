//! Any link is refused or read, and one that is read can be written again. The input is also tried as a link's
//! contents, since the checksum would otherwise keep the fuzzer from what lies behind it.
#![no_main]

use base64::Engine;
use tailrace::engine::scenario::share::Shared;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let packed = miniz_oxide::deflate::compress_to_vec_zlib(text.as_bytes(), 0);
    for link in [text, &format!("#v1.{}", base64::engine::general_purpose::URL_SAFE_NO_PAD.encode(packed))] {
        if let Ok(shared) = Shared::from_link(link) {
            assert_eq!(Shared::from_link(&shared.fragment()).unwrap().scenario.to_value(), shared.scenario.to_value());
        }
    }
});
