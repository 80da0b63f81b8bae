//! Tables and plots.

mod axis;
mod canvas;
mod chart;
mod code_text;
mod family_map;
mod results_plot;
mod results_table;
mod scale_plots;
mod scale_table;
mod text_table;

pub(crate) use code_text::write_transmissions;
pub(crate) use results_plot::{Parameter, Quantity, plot_results};
pub(crate) use results_table::write_table;
pub(crate) use scale_plots::scale_plots;
pub(crate) use scale_table::{write_scale_json, write_scale_table};
pub(crate) use text_table::TextTable;
