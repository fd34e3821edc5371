#!/usr/bin/env bash
#SBATCH --cpus-per-task=1
#SBATCH --time=5
# One task of a job array: sbatch --array=1-N traces.sbatch ENCODING LIST_OF_INSTANCES TRACE_FOLDER
set -euo pipefail

instance=$(sed -n "${SLURM_ARRAY_TASK_ID}p" "$2")
trace=$3/$(basename "${instance:?the list has no such line}" .lp).json
mkdir -p "$3"
if [[ ! -e $trace ]]; then
    dors-ground "$1" "$instance" | dors-solve --engine dpll --time-limit 60 --trace "$trace" --outf 3 --exit-zero
fi
