"""The example notebook, in a real kernel."""

import nbclient
import nbformat

from support import command


def test_it_goes_from_a_data_frame_to_a_picture_of_a_calibrated_model(tmp_path):
    command("example", "notebook", tmp_path)
    notebook = nbformat.read(tmp_path / "notebook.ipynb", as_version=4)
    check = "assert abs(fit.parameters[N] / 0.08 - 1) < 0.15 and fit.nse > 0.98"
    notebook.cells.append(nbformat.v4.new_code_cell(check))
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if "Warning" in output.get("text", "")] == []
    shown = [output.get("data", {}) for output in outputs]
    assert sum("image/png" in data for data in shown) == 2
    assert any("95% interval" in data.get("text/html", "") for data in shown)
