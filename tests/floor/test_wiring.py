"""The wiring is whole, and the floor's modules can be read in one direction."""

import graphlib

import grimp
import pytest

from terminal.floor.engine import NotLive
from terminal.floor.projection import Projection
from terminal.floor.registry import HANDLERS
from terminal.floor.state import FloorState
from terminal.floor.wiring import EngineState, floor_on
from terminal.model.discovery import descendants
from terminal.session.rebuild import blank
from terminal.views.replica import FloorReplica
from tests.support import opening


@pytest.mark.parametrize(("kind", "package"), [(EngineState, "terminal.floor"), (FloorReplica, "terminal.views")])
def test_every_projection_is_listed(kind, package):
    state = blank(kind, opening())
    assert all(isinstance(state[each], each) for each in descendants(Projection, package) if each is not Projection)


def test_a_state_without_its_list_of_ledgers_cannot_be_made():
    with pytest.raises(AttributeError, match="projections"):
        blank(FloorState, opening())


def test_every_command_says_whether_it_runs_live():
    floor_on(blank(EngineState, opening()))
    assert all(each.live in (True, "only") or isinstance(each.live, NotLive) for each in HANDLERS.values())


def test_no_module_of_the_floor_imports_itself_by_way_of_others():
    graph = grimp.build_graph("terminal", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.find_descendants("terminal.floor")}
    order = list(graphlib.TopologicalSorter(imports).static_order())
    assert (
        order.index("terminal.floor.state")
        < order.index("terminal.floor.engine")
        < order.index("terminal.floor.wiring")
    )
