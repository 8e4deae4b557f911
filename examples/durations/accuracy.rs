//! How many phrases of Microsoft's Recognizers-Text the example reads. See docs/accuracy.md.

use serde_json::Value;

#[test]
#[ignore = "needs FUZZY_DATA"]
fn phrases_of_recognizers_text() {
    let file = fuzzy_reference::json::read("durations/DurationParser.json");
    let cases: Vec<Value> = serde_json::from_str(file.trim_start_matches('\u{feff}')).unwrap();
    let (mut right, mut wrong, mut refused) = (0, 0, 0);
    for result in cases.iter().flat_map(|case| case["Results"].as_array().unwrap()) {
        let phrase = result["Text"].as_str().unwrap();
        let seconds = &result["Value"]["FutureResolution"]["duration"];
        let seconds: f64 = seconds.as_str().unwrap().parse().unwrap();
        match super::read(phrase) {
            Ok((duration, _)) if (duration.as_secs_f64() - seconds).abs() < 1e-3 => right += 1,
            Ok(reading) => {
                wrong += 1;
                println!("wrong: {phrase:?} is {seconds}s, not {reading:?}");
            }
            Err(_) => {
                refused += 1;
                println!("refused: {phrase:?}");
            }
        }
    }
    println!("{right} right, {wrong} wrong, {refused} refused");
    assert!(right >= 50 && wrong == 0);
}
