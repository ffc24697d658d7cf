//! Validates an FMI 3 FMU with fmi-rs, and runs it under that crate's co-simulation master.
//!
//!   replay FMU INPUTS|- RESULT STOP STEP plain|events OUTPUT...

use std::{env, error::Error, fs::File, path::PathBuf, sync::Arc};

use fmi_rs::fmi3::LibraryKind;
use fmi_rs::model_description::fmi3::ModelDescription;
use fmi_rs::sim::fmi3::{SimulationSettings, Trajectories, cs, csv, input::StaticInput, recorder::Recorder};

const TOLERANCE: f64 = 1e-8;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [fmu, inputs, result, stop, step, mode, outputs @ ..] = arguments.as_slice() else {
        return Err("too few arguments".into());
    };
    let folder = PathBuf::from(result).with_extension("unpacked");
    fmi_rs::zip::extract_zip_archive(fmu, &folder)?;
    let description = Arc::new(ModelDescription::from_path(&folder.join("modelDescription.xml"))?);
    if let Some(problem) = description.validate().first() {
        return Err(problem.message.clone().into());
    }

    let input = match inputs.as_str() {
        "-" => None,
        file => Some(Arc::new(StaticInput::new(csv::read_csv(File::open(file)?, description.clone())?, TOLERANCE))),
    };
    let indices = outputs.iter().map(|name| description.variable_index_by_name(name)).collect::<Result<_, _>>()?;
    let recorder = Arc::new(Recorder::new(Trajectories::new(description.clone(), indices)));
    let settings = SimulationSettings {
        unzipdir: folder,
        model_description: description,
        library_kind: LibraryKind::Native,
        enable_dae: false,
        start_time: 0.0,
        stop_time: stop.parse()?,
        visible: false,
        logging_on: false,
        set_stop_time: true,
        output_interval: step.parse()?,
        log_time_scale: false,
        tolerance: TOLERANCE,
        set_tolerance: true,
        start_values: vec![],
        log_fmi_calls: false,
        intermediate_update: false,
        input_file: None,
        early_return_allowed: mode == "events",
        event_mode_used: mode == "events",
        log_file: None,
        initial_fmu_state_file: None,
        final_fmu_state_file: None,
    };
    cs::simulate(&settings, input, recorder.clone())?;
    csv::write_csv(&recorder.trajectories.borrow(), result)?;
    Ok(())
}
