//! `hfsweep scales`.

use super::case_flags::{CaseFlags, OfScales};
use super::console::{self, Console, aligned};
use super::exit::Verdict;
use super::print::Format;
use anyhow::Result;
use input::words::number;
use serde_json::{Value, json};

#[derive(clap::Args)]
#[command(arg_required_else_help = true)]
pub struct Arguments {
    #[arg(long, default_value = "text", help = "How to print the scales")]
    format: Format,
    #[command(flatten)]
    flags: CaseFlags<OfScales>,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let inputs: Vec<(&str, &str)> =
        arguments.flags.given.iter().map(|(key, value)| (key.name(), &**value)).collect();
    let scales = crate::scales(&inputs, &mut Console::new("cases"))?;
    let line =
        |cell: fn(&crate::Scale) -> String| scales.iter().map(cell).collect::<Vec<_>>().join(",");
    console::print(&match arguments.format {
        Format::Text => {
            let defined = scales.iter().filter_map(|scale| {
                Some(vec![scale.symbol.into(), format!("{} {}", number(scale.value?), scale.unit)])
            });
            aligned(&defined.collect::<Vec<_>>(), &mut Vec::new())
        }
        Format::Csv => format!(
            "{}\n{}\n",
            line(|scale| scale.name.into()),
            line(|scale| scale.value.map_or(String::new(), |value| json!(value).to_string()))
        ),
        Format::Latex | Format::Markdown => {
            return Err(crate::error::bad_input!("`scales` prints text, csv or json"));
        }
        Format::Json => format!(
            "{:#}\n",
            scales.iter().map(|scale| (scale.name, scale.value)).collect::<Value>()
        ),
    })?;
    Ok(Verdict::Done)
}
