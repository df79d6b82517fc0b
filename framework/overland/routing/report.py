"""The report of a run."""

import warnings
from typing import Any

from overland.base.errors import PluginWarning
from overland.base.registry import installed
from overland.files.display import Display, area_quantity
from overland.files.report_page import MOST_REPORTED_ROWS, Section, warnings_section
from overland.model.network import receiver_of
from overland.model.report import inputs_section, methods_section, network_section
from overland.routing.plots import plot_hydrograph
from overland.routing.run_data import RunData
from overland.routing.sediment_plots import plot_sediment
from overland.routing.summary import run_tables

_MOST_HYDROGRAPHS = 7


def run_report(result: RunData, display: Display) -> list[Section]:
    model, units = result.model, display.system
    figures = [plot_hydrograph(result, units, None, None, ())]
    if others := _main_surfaces(result):
        figures.append(plot_hydrograph(result, units, None, None, others))
        figures[-1].axes[0].set_title("At the outlets of surfaces", loc="left")
    areas = {
        name: display.text(area, area_quantity(area)) for name, area in result.areas.items() if area
    }
    return [
        warnings_section(result.warnings),
        Section("Hydrographs", figures),
        Section("Results", run_tables(result, display, MOST_REPORTED_ROWS)),
        Section("Erosion", [plot_sediment(result, units, None, None, ())] if model.erodes else []),
        *_plugins_sections(result, units),
        network_section(model, areas),
        inputs_section(model, display),
        methods_section([model]),
    ]


def _plugins_sections(result: RunData, units: str) -> list[Section]:
    """Figures of one title share a section. A plugin that fails costs only its own figures."""
    parts: dict[str, list[Any]] = {}
    for package, hooks in installed().hooks:
        try:
            for found in hooks.overland_report_figures(result=result, units=units):
                for title, figure in found:
                    parts.setdefault(title, []).append(figure)
        except Exception as error:
            message = f"The report lacks the figures of '{package}': {error}"
            warnings.warn(message, PluginWarning, stacklevel=2)
            parts.setdefault("Missing figures", []).append(message)
    return [Section(title, own) for title, own in parts.items()]


def _main_surfaces(result: RunData) -> list[str]:
    """Those that feed the outlet, and then those with the highest peaks."""
    model = result.model

    def importance(name: str) -> tuple[bool, float]:
        return receiver_of(model.surfaces[name]) == model.outlet, result.hydrographs[name].max()

    return sorted(model.order[:-1], key=importance, reverse=True)[:_MOST_HYDROGRAPHS]
