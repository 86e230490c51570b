"""Jobs at the desk, and the answers that it keeps."""

ENGLISH = {
    "job.answer_gone": (
        "That was done, and its answer is no longer shown. If a password or token was not noted down, make a new one."
    ),
    "job.before_upgrade": "This job ran before the program was upgraded, so its result cannot be shown.",
    "job.erased": (
        "Someone's personal details were erased after this job, so its result and its file were erased too. Make them"
        " again."
    ),
    "job.gone": (
        "That job is no longer kept. What it recorded is among the batches; a plan or a report can be asked for again."
    ),
    "job.no_folder": (
        "The desk cannot keep jobs in {path}: {detail}. Ask whoever runs it to give it another folder for them."
    ),
    "job.stopped": (
        "It stopped before it finished, perhaps because the desk was restarted. Start it again: nothing is recorded "
        "twice."
    ),
}
