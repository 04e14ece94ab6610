"""`aliquota app`."""

from typing import Annotated

import typer

from aliquota.cli import scenario_options as shared
from aliquota.cli.messages import tell
from notes import Note

app = typer.Typer()


@app.command("app")
def open_app(
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="By default 8765, or any free one if that is taken."),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Print the address, and open nothing.")
    ] = False,
    survey: shared.Survey = None,
    lang: shared.Lang = shared.Language.en,
) -> None:
    """Open a page on this computer, where the economy answers as you change a reform."""
    import gc
    import webbrowser

    import aliquota
    from aliquota.app.server import listen

    gc.set_threshold(10_000)  # unlike other commands, this one lives long
    server = listen(aliquota.Session(survey=survey), port, lang.value)
    address = f"http://127.0.0.1:{server.effective_port}/"
    tell(Note("commands.app_ready", address=address).text(lang))
    if not no_browser:
        webbrowser.open(address)
    server.run()
