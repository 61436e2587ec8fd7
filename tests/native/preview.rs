//! The coarse section that stands in for a result while a file is read and inverted.

use crate::driver::Page;
use crate::support::path;
use icesonde::engine::Engine;
use icesonde::screen::{Action, Block, Figure, Request, Screen};

/// The ramp's readings over and over, a metre apart.
fn long_survey(stations: usize) -> Vec<u8> {
    let ramp = std::fs::read_to_string(path("assets/examples/ramp.csv")).unwrap();
    let (header, rows) = ramp.split_once('\n').unwrap();
    let readings = rows.lines().map(|row| row.splitn(5, ',').last().unwrap());
    let rows: Vec<String> = (0..stations)
        .zip(readings.cycle())
        .map(|(i, readings)| format!("1,{i},{i},0,{readings}"))
        .collect();
    format!("{header}\n{}", rows.join("\n")).into_bytes()
}

fn first_look(files: &[&[u8]]) -> Option<Screen> {
    let names = vec!["long.csv".to_string(); files.len()];
    let files: Vec<_> = files.iter().map(|bytes| Ok(bytes.to_vec())).collect();
    Engine::default().preview(&names, &files)
}

fn preview(screen: &Screen) -> Option<&Figure> {
    screen.main.iter().find_map(|block| match block {
        Block::Figure(figure) if figure.title == "Preview" => Some(figure),
        _ => None,
    })
}

#[test]
fn a_large_file_is_previewed_over_its_whole_length() {
    let screen = first_look(&[b"holes", &long_survey(20_000)]).unwrap();
    let [start, end] = preview(&screen).unwrap().panels[0].x.ends();
    assert!(
        start < 1.0 && (19_800.0..20_200.0).contains(&end),
        "{start} to {end}"
    );
    assert_eq!(screen.activity, "Reading the file");
    assert!(matches!(&screen.main[..], [Block::Note(_, text), _] if text.starts_with("A preview")));
}

#[test]
fn other_drops_have_no_first_look() {
    let long = long_survey(20_000);
    let one_long_line = [&long[..5000], &vec![b'1'; 2_000_000], b"\n"].concat();
    let blank_lines = vec![b'\n'; 1_000_000];
    assert!(first_look(&[&long_survey(500)]).is_none());
    assert!(first_look(&[&long, &long]).is_none());
    assert!(first_look(&[&blank_lines]).is_none());
    assert!(first_look(&[&vec![b'1'; 2_000_000]]).is_none());
    assert!(first_look(&[&one_long_line]).is_none());
}

#[test]
fn the_preview_is_shown_only_while_the_run_is_under_way() {
    let mut page = Page::new();
    page.send(
        Request::Files(vec!["short.csv".into()]),
        vec![long_survey(40)],
    );
    assert_eq!(page.screen.activity, "Checking the sensor");
    assert!(preview(&page.screen).is_some());

    page.send(Request::Act(Action::Cancel), Vec::new());
    assert!(preview(&page.screen).is_none());
    page.act(Action::Resume);
    assert!(preview(&page.screen).is_none() && page.screen.activity.is_empty());
    assert!(page.screen.progress.is_none());
}
