from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from litreview.cli.terminal import progress_bar, warn
from litreview.errors import InputError

commands = typer.Typer()


@commands.command()
def sweep(
    exports: Annotated[
        list[Path], typer.Argument(metavar="EXPORT...", help="Export files, or folders of them.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")],
    engine: Annotated[
        str, typer.Option(metavar="E", help="collapsed, online or gensim.")
    ] = "collapsed",
    k: Annotated[
        str | None,
        typer.Option(
            "--k",
            metavar="FIRST:LAST",
            help="Numbers of topics, both ends included. [default: 2:30, less for a small corpus]",
        ),
    ] = None,
    seeds: Annotated[int, typer.Option(metavar="N", help="Fits for each k.")] = 10,
    jobs: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Fits at a time. [default: the cores, up to 8]"),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Fit on this Dask scheduler's workers.")
    ] = None,
    stop_word: Annotated[
        list[str] | None, typer.Option(metavar="WORD", help="Also drop this word. Repeatable.")
    ] = None,
    weight_by_citations: Annotated[
        bool, typer.Option("--weight-by-citations", help="Let well-cited papers count for more.")
    ] = False,
    figures: Annotated[
        bool, typer.Option("--figures", help="Also draw the curves, as SVG files.")
    ] = False,
) -> None:
    """Go from text to coherence curves and a chosen k, with no screening.

    Writes sweep.csv, curves.csv, agreement.csv, tokens.txt and summary.json. An interrupted
    sweep resumes, and a wider grid reuses the fits that the folder has.

    Example: litreview sweep exports/ --out sweep --k 2:30 --seeds 10 --figures
    """
    from pydantic import ValidationError

    from litreview import files
    from litreview.dedupe.groups import find_duplicates
    from litreview.ingest.read import read_exports
    from litreview.settings import explain
    from litreview.text.corpus import build_corpus
    from litreview.text.settings import Text
    from litreview.topics.choice import choose_k
    from litreview.topics.settings import Topics
    from litreview.topics.sweep import run_sweep
    from litreview.topics.weights import citation_weights

    try:
        settings = Topics.model_validate({"engine": engine, "k_range": k, "seeds": seeds})
    except ValidationError as error:
        lines = explain(error, Topics).replace("k_range", "k").splitlines()
        raise InputError("\n".join(f"--{line}" for line in lines)) from None

    reading = read_exports(exports)
    records = find_duplicates(reading.records).records
    corpus = build_corpus(records, Text(stop_words=tuple(stop_word or ())))
    weights = citation_weights(records, corpus) if weight_by_citations else None
    warn([*reading.notes, *corpus.notes, *(weights.notes if weights else ())])
    with progress_bar("Fits") as progress:
        result = run_sweep(
            corpus,
            settings,
            weights=weights.values if weights else None,
            store=out / ".fits",
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    warn(result.notes)
    choice = choose_k(result)

    counts = {"records": len(reading.records), "unique": len(records), "documents": len(corpus.ids)}
    files.write_csv(out / "sweep.csv", result.table)
    files.write_csv(out / "curves.csv", result.curves)
    files.write_csv(out / "agreement.csv", result.agreement)
    files.write_text(out / "tokens.txt", corpus.as_text())
    summary = {**asdict(choice), "engine": engine, **counts, "not_modelled": corpus.skipped}
    files.write_json(out / "summary.json", summary)
    if figures:
        from litreview.report.figures.style import render
        from litreview.report.figures.topics import sweep_figures

        for name, figure in sweep_figures(result, choice).items():
            files.write_bytes(out / f"{name}.svg", render(figure, "svg"))
    print("{records} records, {unique} unique, {documents} modelled.".format(**counts))
    print(f"Recommended k: {choice.k}. {choice.reason}")
    print(f"The review's rule, the highest mean C_v, gives k = {choice.paper_k}.")
    print(f"Results are in {out}")
