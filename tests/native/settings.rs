//! Settings as the user types and drags them.

use crate::driver::Page;
use icesonde::screen::{Action, Control};

impl Page {
    fn shown(&self, label: &str) -> String {
        match self.control(label) {
            Control::Text { value, .. } => value,
            other => panic!("{label} is no text field: {other:?}"),
        }
    }
}

#[test]
fn typed_text_is_read_by_the_type_of_its_setting() {
    let mut page = Page::new();
    page.drop_files(&[("a.csv", b"Q_9800Hz (ppm)\n36278\n40100\n39000\n")]);
    page.press("Clean");
    page.fill("Leave out", "1–2; 3");
    assert_eq!(page.shown("Leave out"), "1-2, 3-3");
    for (label, text, message) in [
        ("Leave out", "1-2-3", "\"1-2-3\" should be 2 numbers"),
        ("New lines at", "1.5", "\"1.5\" does not suit this setting"),
        ("Reach", "1,234", "\"1,234\" could be read in two ways"),
        ("Reach", "far", "\"far\" is not a number"),
    ] {
        let before = page.shown(label);
        page.fill(label, text);
        assert!(
            page.reply.messages[0].1.starts_with(message),
            "{:?}",
            page.reply.messages
        );
        assert_eq!(page.shown(label), before);
    }
    page.fill("Leave out", " ");
    assert_eq!(page.shown("Leave out"), "");

    page.press("Porosity");
    page.fill("Brine conductivity", "3,5");
    assert_eq!(page.shown("Brine conductivity"), "3.5");
    page.fill("Brine conductivity", "");
    assert_eq!(page.shown("Brine conductivity"), "4.69");

    page.act(Action::Plan);
    page.fill("Instrument", "Define my own");
    page.fill("Spacing", "");
    assert_eq!(page.reply.messages[0].1, "This setting needs a value.");
}

#[test]
fn the_steps_of_a_drag_undo_as_one() {
    let mut page = Page::new();
    page.act(Action::Plan);
    let before = page.screen.main.clone();
    let model_panel = page.figures()[0].panels.last().unwrap();
    let setting = model_panel.handles[0].setting.clone();
    for thickness in ["1.1", "1.2", "1.3"] {
        page.act(Action::dragged(&setting, thickness.into()));
    }
    assert!(page.screen.can_undo && format!("{:?}", page.screen.main) != format!("{before:?}"));
    page.act(Action::Undo);
    assert!(!page.screen.can_undo);
    assert_eq!(format!("{:?}", page.screen.main), format!("{before:?}"));
}
