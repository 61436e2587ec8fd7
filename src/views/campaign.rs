//! All of a project's surveys at once.

use crate::analysis::digest::Digest;
use crate::figures::campaign::{self as figures, Member};
use crate::inversion::{Estimate, ModelKind, Settings};
use crate::numeric::text::{counted, grouped};
use crate::project::Dataset;
use crate::project::campaign::{Row, edited_together, kinds, members};
use crate::project::set_up::CrewSetUp;
use crate::screen::interval::with_interval;
use crate::screen::{Action, Block, Button, Control, Export, Grid, Screen, setting};
use crate::survey::Data;
use crate::views::context::Context;
use crate::views::form::field;
use crate::views::snapshot::Snapshot;
use crate::views::{set_up, side};
use crate::{Keyed, VERSION};

/// `None` for a project of one survey.
pub fn button(
    Snapshot {
        workspace, project, ..
    }: Snapshot,
) -> Option<Button> {
    let members = members(workspace, project);
    let first = kinds(workspace, project)
        .first()
        .map(|kind| kind[0])
        .or(members.first().copied())?;
    let label = format!("All {} surveys", members.len());
    (members.len() > 1)
        .then(|| Button::new(label, Action::Campaign(first.id)).strong(project.view.campaign))
}

fn cells(digest: &Digest) -> [Option<String>; 8] {
    let thickness = digest.thickness.as_ref();
    let plain = |found: Estimate| format!("{:.2}", found.value);
    [
        digest.date(),
        digest
            .length_m
            .map(|length_m| grouped(length_m.round() as usize)),
        Some(grouped(digest.stations)),
        thickness.map(|all| {
            if all.has_intervals {
                with_interval(all.mean, "")
            } else {
                plain(all.mean)
            }
        }),
        thickness.map(|all| plain(all.median)),
        thickness.map(|all| plain(all.mode)),
        digest
            .ridge_share
            .map(|share| format!("{:.0}", 100.0 * share)),
        digest.snow_m.map(|snow_m| format!("{snow_m:.2}")),
    ]
}

fn table(rows: &[(&Dataset, Option<Row>)]) -> Block {
    let header = [
        "Survey",
        "Date",
        "Length (m)",
        "Stations",
        "Mean (m)",
        "Median",
        "Mode",
        "Ridges (%)",
        "Snow (m)",
        "Note",
    ];
    let line = |(dataset, row): &(&Dataset, Option<Row>)| {
        let figures = row
            .as_ref()
            .and_then(Row::digest)
            .map(cells)
            .unwrap_or_default();
        let figures = figures.into_iter().map(|cell| cell.unwrap_or("–".into()));
        let note = row
            .as_ref()
            .map_or("Not inverted yet.".into(), |row| row.cautions().join(" "));
        [dataset.name.clone()]
            .into_iter()
            .chain(figures)
            .chain([note])
            .collect()
    };
    let mut grid = Grid::new(
        "Thickness, snow included, with 68 % intervals",
        &header,
        rows.iter().map(line),
    );
    // A column that no survey fills would only push the others out of sight.
    for column in (1..header.len()).rev() {
        if grid
            .rows
            .iter()
            .all(|row| ["", "–"].contains(&row[column].as_str()))
        {
            for row in grid.rows.iter_mut().chain([&mut grid.header]) {
                row.remove(column);
            }
        }
    }
    Block::Grid(grid)
}

/// The table is wide, so the rows that cannot be quoted are named above it.
fn warnings(rows: &[(&Dataset, Option<Row>)]) -> Vec<Block> {
    const MOST_NAMED: usize = 3;
    let warning = |(dataset, row): &(&Dataset, Option<Row>)| {
        let text = match &row.as_ref()?.survey {
            Ok(survey) if survey.is_suspect => {
                format!("{}: {}", dataset.name, survey.cautions.join(" "))
            }
            Ok(_) => return None,
            Err(cause) => cause.clone(),
        };
        Some(Block::remedy(
            text,
            Button::new("Open it", Action::Select(Some(dataset.id))),
        ))
    };
    let mut blocks: Vec<Block> = rows.iter().filter_map(warning).collect();
    if blocks.len() > MOST_NAMED {
        let rest = blocks.split_off(MOST_NAMED - 1);
        blocks.push(Block::fold(
            &format!("{} more to look at", rest.len()),
            rest,
        ));
    }
    blocks
}

/// Which kind of file the settings are for, where there are several.
fn kind_field(context: &Context) -> Option<Block> {
    let kinds = kinds(context.workspace, context.project);
    let option = |kind: &Vec<&Dataset>| {
        let label = format!("{} like {}", counted(kind.len(), "survey"), kind[0].name);
        let is_open = kind.iter().any(|dataset| dataset.id == context.dataset.id);
        Button::new(label, Action::Campaign(kind[0].id)).strong(is_open)
    };
    let help = "Each kind of file has a set-up of its own.";
    (kinds.len() > 1).then(|| {
        field(
            "Set-up and settings of",
            help,
            Control::Choice(kinds.iter().map(option).collect()),
        )
    })
}

fn set_up_blocks(context: &Context, rows: &[(&Dataset, Option<Row>)]) -> Vec<Block> {
    let Context {
        workspace,
        project,
        dataset,
        ..
    } = *context;
    let own_row = context.snapshot.campaign.row(workspace, project, dataset);
    let statistics = own_row
        .as_ref()
        .and_then(|row| row.digest()?.thickness.as_ref());
    let together = edited_together(workspace, project);
    let differs = |other: &Dataset| {
        together.contains(&other.id)
            && CrewSetUp::of(workspace, other) != CrewSetUp::of(workspace, dataset)
    };
    let differing = rows.iter().filter(|(other, _)| differs(other)).count();
    let scope = match differing {
        0 => format!(
            "A change here is made for {}.",
            counted(together.len(), "survey")
        ),
        _ => format!(
            "Of these {} surveys, {differing} have another set-up. A change here is made for all.",
            together.len()
        ),
    };
    let mut blocks: Vec<Block> = kind_field(context).into_iter().collect();
    if set_up::is_provisional(context) {
        blocks.extend(set_up::card(context, statistics));
        blocks.push(Block::text(format!(
            "{scope} The medians are those of {}.",
            dataset.name
        )));
    } else {
        blocks.extend(set_up::sentence(context).map(|text| Block::text(format!("{text} {scope}"))));
    }
    blocks
}

fn settings(context: &Context) -> Vec<Block> {
    let Ok(survey) = context
        .survey()
        .or_else(|_| context.workspace.raw(context.dataset))
    else {
        return side::sensor(context);
    };
    let models = [
        ModelKind::SeaIce,
        ModelKind::Platelet,
        ModelKind::Flooded,
        ModelKind::Ridge,
        ModelKind::Layers,
    ];
    let model = context.form.options(
        setting::Model,
        "Model",
        models.map(|kind| (kind.label().to_string(), kind)),
        Settings::usual_model(survey.instrument.for_ice),
        "Open a survey for its own parameters.",
    );
    let is_calibration = |other: &&Dataset| {
        let import = context.workspace.import(other);
        import.is_ok_and(|import| matches!(import.data, Data::Calibration(_)))
    };
    let toggle = |other: &Dataset| {
        let is_on = context.dataset.uses.contains(&other.id);
        field(
            &other.name,
            "Calibration.",
            Control::Toggle(is_on, Action::set(setting::InUse(other.id), !is_on)),
        )
    };
    let calibrations = context
        .project
        .datasets
        .iter()
        .filter(is_calibration)
        .map(toggle);
    let own = [Block::Heading("Model".into()), model, side::water(context)];
    side::sensor(context)
        .into_iter()
        .chain(calibrations)
        .chain(own)
        .collect()
}

fn pictures(rows: &[(&Dataset, Option<Row>)]) -> Vec<Block> {
    fn member<'a>((dataset, row): &'a (&Dataset, Option<Row>)) -> Option<Member<'a>> {
        let digest = row.as_ref()?.digest()?;
        Some(Member {
            name: &dataset.name,
            digest,
            thickness: digest.thickness.as_ref()?,
            open: Action::Select(Some(dataset.id)),
        })
    }
    let members: Vec<Member> = rows.iter().filter_map(member).collect();
    let pair = [figures::map(&members), figures::against_date(&members)];
    let mut blocks: Vec<Block> = figures::distributions(&members)
        .map(Block::Figure)
        .into_iter()
        .collect();
    blocks.push(Block::figures(pair.into_iter().flatten()));
    blocks
}

pub fn screen(context: &Context) -> Screen {
    let (workspace, project, campaign) = (
        context.workspace,
        context.project,
        context.snapshot.campaign,
    );
    let with_row = |dataset| (dataset, campaign.row(workspace, project, dataset));
    let rows: Vec<(&Dataset, Option<Row>)> = members(workspace, project)
        .into_iter()
        .map(with_row)
        .collect();
    let known = || rows.iter().filter_map(|(_, row)| row.as_ref());
    let (done, all) = (known().count(), rows.len());
    let exports = vec![
        Button::new("The table (CSV)", Action::Export(Export::CampaignTable)).strong(true),
        Button::new(
            "The table with every survey's results (ZIP)",
            Action::Export(Export::CampaignBundle),
        ),
    ];

    let mut main = set_up_blocks(context, &rows);
    if done < all && campaign.is_paused {
        let text = format!("The inversion was stopped after {done} of {all} surveys.");
        main.push(Block::remedy(
            text,
            Button::new("Resume", Action::Resume).strong(true),
        ));
    }
    main.extend(warnings(&rows));
    main.extend([table(&rows), Block::Buttons(exports.clone())]);
    main.extend(pictures(&rows));
    let tags = [
        known()
            .any(|row| row.is_synthetic)
            .then_some("Synthetic".into()),
        known()
            .any(|row| row.is_provisional)
            .then_some("Provisional".into()),
    ];
    let labels: String = tags
        .iter()
        .flatten()
        .map(|tag| format!("{tag}. "))
        .collect();
    Screen {
        title: format!("Campaign of {}", counted(all, "survey")),
        tags: tags.into_iter().flatten().collect(),
        progress: (done < all && !campaign.is_paused).then_some((done, all)),
        side: settings(context),
        caption: format!(
            "{labels}Total thickness, weighted by distance; bars are 68 % intervals. Icesonde {VERSION}."
        ),
        main,
        exports,
        ..Screen::default()
    }
}
