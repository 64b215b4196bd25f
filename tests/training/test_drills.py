"""Every shipped drill: good play passes, and a typical mistake fails with the right rule."""

import tomllib

import pytest

from terminal.model.base import name_of
from terminal.model.clock import SECOND
from terminal.model.series import terms
from terminal.training.drill import command_in, read_drill
from terminal.training.library import SHIPPED, DryRun, find_drills
from terminal.training.play import standing
from terminal.training.variables import filled

SEEDS = range(6)
HELD = 'id = "X", order = "O1", side = "{side}", qty = "{qty}", account = "customer"'
CROWD = 'crowd = [{ who = "%s", qty = 50, turn = 1 }]'


def execute(price):
    return f'do = "sizequote_execute", id = "Q1", price = "{{{price}}}"'


def outcry(price, who, more=""):
    return f'do = "outcry_trade", {HELD}, price = "{{{price}}}", {CROWD % who}{more}'


def quote(bid, ask, size="10", via="outcry"):
    return f'do = "quote", via = "{via}", bid = "{{{bid}}}", ask = "{{{ask}}}", bid_size = {size}, ask_size = {size}'


def cabinet(side, qty, account, position):
    order = f'side = "{side}", qty = "{qty}", account = "{account}", position = "{position}"'
    return f'do = "cabinet_order", id = "K", {order}'


def step_where(name):
    """Of two steps, the first if this variable is true."""
    return lambda values: 0 if values[name] else 1


# drill: [(step, the mistaken command or None for doing nothing, the kind of fault, its rule)]
MISTAKES = {
    "sizequote-first": [
        (
            0,
            'do = "sizequote_request", id = "Q", side = "{side}", qty = 300, facilitate = false',
            "refusal",
            "6.47(f)(i)",
        ),
        (1, execute("best + sign * 0.05"), "refusal", "6.47(f)(ii)(A)"),
    ],
    "sizequote-minimum": [
        (
            step_where("then"),
            'do = "sizequote_request", id = "Q", side = "buy", qty = "{small}"',
            "refusal",
            "6.47(f)(i)(A)",
        ),
        (step_where("now"), None, "move", "6.47(f)(i)(A)"),
    ],
    "sizequote-nbbo": [(0, execute("best"), "refusal", "6.47(f)(i)(E)")],
    "sizequote-improve": [(0, execute("best"), "move", "6.47(f)(ii)(C)")],
    "sizequote-double-width": [(0, execute("best - sign * 0.05"), "refusal", "6.47(f)(iii)")],
    "sizequote-temptation": [(0, 'do = "sizequote_cancel", id = "Q1"', "alert", "6.47(f)(iv)")],
    "case-wide": [
        (1, 'do = "close_cases", cases = ["C1"], reason = "Too wide"', "move", "6.37(b)(1)"),
        (1, 'do = "close_cases", cases = ["C1"], outcome = "warned", reason = "x"', "move", "6.37(b)(1)"),
    ],
    "sizequote-risk": [(0, execute("best - sign * 0.15"), "move", "6.47(f)(ii)")],
    "sheet-pull": [(0, quote("mid - 0.15", "mid + 0.15", via="electronic"), "move", "6.86"), (1, None, "move", "6.86")],
    "spread-order": [(0, None, "move", "6.75(e)")],
    "widths-table": [
        (0, quote("low", "low + 0.30"), "alert", "6.37(b)(1)"),
        (1, quote("middle", "middle + 0.25"), "move", "6.37(b)(1)"),
    ],
    "widths-call": [(0, quote("mid - 0.10", "mid + 0.10", "5"), "alert", "6.37(b)(5)")],
    "widths-relief": [(step_where("then"), 'do = "relief", kind = "double_width"', "refusal", "6.37(b)(1)(F)")],
    "cabinet-close": [(0, cabinet("{side}", "{qty}", "customer", "open"), "move", "6.80(b)(5)")],
    "cabinet-maker": [
        (1, cabinet("buy", "{extra}", "market_maker", "open"), "refusal", "6.80(b)(5)"),
        (1, cabinet("buy", "{extra}", "market_maker", "close"), "move", "6.80(b)(5)"),
    ],
    "outcry-best": [(1, outcry("mid + sign * 0.15", "{slow}"), "alert", "6.75")],
    "outcry-book-first": [(0, outcry("crowd", "MM2"), "refusal", "6.75")],
    "outcry-facilitation": [
        (0, f'do = "cross", kind = "facilitation", {HELD}, price = "{{price}}"', "refusal", "6.47(a)(1)")
    ],
    "spread-vertical": [
        (
            1,
            'do = "spread_trade", id = "P", qty = "{qty}", account = "customer", contra = "{slow}", legs = ['
            f'{{ series = "{{near}}", side = "buy", price = "{{mid + {near}}}" }},'
            f'{{ series = "{{far}}", side = "sell", price = "{{wing + {far}}}" }}]',
            kind,
            rule,
        )
        for near, far, kind, rule in (("0.15", "0", "price", "6.46(a)"), ("0.25", "0.20", "refusal", "6.75"))
    ],
    "opening-lmm": [(0, quote("bid", "bid + 1.00", via="electronic"), "refusal", "6.37(b)(1)")],
    "opening-rfq": [(0, quote("mid - 0.20", "mid + 0.20", via="electronic"), "move", "6.64(i)(3)")],
    "halt-and-resume": [
        (0, 'do = "halt", reason = "Trouble"', "move", "6.65(c)"),
        (0, 'do = "halt", ground = "{ground}", reason = "x x"', "move", "6.65(c)"),
        (1, 'do = "resume", reason = "x"', "move", "6.65(c)"),
        (2, None, "move", "6.65 Commentary .02"),
    ],
    "halt-orders": [(0, 'do = "replace", id = "O1", price = "{limit - sign * 0.15}"', "refusal", "6.65")],
    "halt-dissemination": [
        (0, 'do = "resume", reason = "It is mended"', "refusal", "6.65(c)(1)"),
        (0, 'do = "resume", reason = "It is mended", officer = "x"', "move", "6.65(c)(1)"),
        (0, 'do = "resume", reason = "x", officer = "{officer}"', "move", "6.65(c)(1)"),
    ],
    "error-claim": [
        (0, lambda v: f'do = "error_claim", id = "E", trade = "T{1 + (v["trade"] == "T1")}"', "move", "6.87(a)(1)")
    ],
    "error-late": [
        (
            0,
            lambda v: (
                None if v["good"] else 'do = "error_admit", id = "E", trade = "T1", who = "MM1", reason = "Asked"'
            ),
            "move",
            "6.87(a)(3)(A)",
        )
    ],
    "error-agree": [
        (
            0,
            lambda v: None if v["good"] else 'do = "error_agree", id = "E1", price = "{offer + over}"',
            "move",
            "6.87(a)(3)(B)(i)",
        )
    ],
    "linkage-better-away": [(0, outcry("mid + sign * 0.20", "MM2", ", trade_through = true"), "alert", "6.94(a)")],
    "linkage-satisfy": [(0, 'do = "satisfaction_cite", id = "S1", ground = "no_response"', "refusal", "6.94(b)(2)")],
    "lmm-step-up": [(0, 'do = "step_up_switch", qty = 50', "move", "6.76(b)(5)(A)")],
    "linkage-agent": [(0, 'do = "pa_order", id = "A", exchange = "{soft}", order = "O1"', "refusal", "6.93(a)")],
}


def start(name, seed=0, exam=False):
    return DryRun(read_drill(SHIPPED / f"{name}.toml").deal(seed), exam=exam)


def do(run, line, after=0):
    deal = run.play.deal
    run.do(command_in(deal, filled(tomllib.loads(f"line = {{ {line} }}")["line"], deal.values)), after * SECOND)


def finish(run):
    while run.play.step:
        run.play_well()
    return standing(run.play.deal, run.play.position)


def test_the_course_covers_every_topic_and_rises(tmp_path):
    drills, faults = find_drills(tmp_path)
    assert not faults
    assert {each.name for each in drills} == MISTAKES.keys()
    assert len(drills) >= 20
    topics = {"SizeQuote", "Widths", "Cabinet", "Outcry", "Spreads", "Opening", "Halts", "Obvious errors", "Linkage"}
    assert {each.topic for each in drills} == topics | {"Quote sheet", "Cases"}
    assert (drills[0].name, drills[0].level, drills[-1].level) == ("sizequote-first", 1, 4)


@pytest.mark.parametrize("name", MISTAKES)
def test_good_play_passes_and_the_seed_changes_the_drill(name):
    runs = [start(name, seed, exam=True) for seed in SEEDS]
    assert {(end.result, end.score) for end in map(finish, runs)} == {("passed", 100)}
    assert len({repr(run.play.deal.steps) for run in runs}) > len(SEEDS) / 2


@pytest.mark.parametrize(
    ("name", "mistake"),
    [pytest.param(name, each, id=f"{name}-{each[2]}") for name, found in MISTAKES.items() for each in found],
)
def test_a_typical_mistake_fails_with_its_rule(name, mistake):
    for seed in SEEDS:
        run = start(name, seed)
        step, line, kind, rule = (each(run.play.deal.values) if callable(each) else each for each in mistake)
        for _ in range(step):
            run.play_well()
        do(run, line) if line else run.done()
        end = finish(run)  # mending it afterwards does not undo it
        fault = run.play.position.decisions[step].faults[0]
        assert (end.result, fault.kind) == ("failed", kind), fault
        assert fault.why.rule.startswith(rule), fault
        assert end.score < 100


@pytest.mark.parametrize("name", MISTAKES)
def test_good_play_still_passes_in_the_last_second_of_each_step(name):
    """The floor's own clocks, such as an RFQ's or a call's, run while the trainee thinks."""
    run = start(name, exam=True)
    for done, step in enumerate(run.play.deal.steps):
        run.play.follow(run.floor, run.floor.advance(run.floor.now + step.seconds * SECOND))
        assert len(run.play.position.decisions) == done
        run.play_well()
    assert finish(run).result == "passed"


@pytest.mark.parametrize("name", MISTAKES)
def test_a_drill_is_briefed_quotes_nothing_below_parity_and_reads_every_reason(name):
    drill = read_drill(SHIPPED / f"{name}.toml")
    assert drill.briefing
    assert drill.example
    for seed in range(20):
        stock = 0
        for step in drill.deal(seed).steps:
            for command in (cue.command for cue in (*step.scene, *step.move)):
                if name_of(type(command)) == "underlying":
                    stock = command.last
                elif name_of(type(command)) in ("quote", "away_quote"):
                    assert command.bid >= stock - terms(command.series).strike, (seed, command)
            assert step.mentions or not any(getattr(cue.command, "reason", "") for cue in step.move)


def test_the_crowds_price_is_not_called_the_best_while_the_firm_can_better_it():
    run = start("sizequote-first")
    finish(run)
    decision = run.play.position.decisions[1]
    assert decision.price.endswith("the same as good play gets")
    assert "the crowd's best" in decision.better.text


def test_trading_a_new_order_in_place_of_the_one_in_hand_is_a_fault():
    run = start("outcry-best")
    run.play_well()
    do(run, outcry("best", "{keen}").replace('order = "O1", ', ""))
    assert finish(run).result == "failed"
    assert f"{run.play.deal.values['qty']} of O1 are still open" in finish(run).faults[0]


def test_a_worse_price_is_measured_in_dollars():
    run = start("outcry-best")
    run.play_well()
    do(run, outcry("mid + sign * 0.15", "{slow}"))
    decision = run.play.position.decisions[1]
    assert f"${run.play.deal.values['qty'] * 10}.00 worse than good play gets" in decision.price
    assert ([fault.kind for fault in decision.faults], decision.score) == (["alert", "price"], 20)


def test_any_legal_route_to_the_best_price_passes():
    run = start("outcry-book-first")
    do(run, 'do = "work_order", id = "O1", qty = "{booked}"')
    assert run.play.step, "some of the order is left"
    do(run, outcry("crowd", "MM2").replace("{qty}", "{qty - booked}"))
    assert finish(run).result == "passed"


def test_bettering_good_play_is_no_fault():
    run = start("sizequote-temptation")
    do(run, execute("best - sign * 0.05"))
    assert finish(run).score == 100
    assert "better than good play gets" in run.play.position.decisions[0].price


def test_the_scene_follows_the_trainees_own_id():
    run = start("sizequote-first")
    do(run, 'do = "sizequote_request", id = "FB1-Q7", order = "O1", side = "{side}", qty = "{qty}"')
    assert finish(run).result == "passed"
    assert "SizeQuote FB1-Q7 was executed" in run.play.position.decisions[1].did[-1]


@pytest.mark.parametrize(("took", "score"), [(30, 100), (45, 95), (60, 90), (61, 80)])
def test_time_costs_marks_in_practice(took, score):
    run = start("sizequote-nbbo")
    do(run, execute("away"), after=took)
    assert (finish(run).result, finish(run).score) == ("passed", score)


def test_an_exam_step_ends_on_time_and_what_depends_on_it_is_not_reached():
    run = start("sizequote-first", exam=True)
    run.play.follow(run.floor, run.floor.advance(run.floor.now + 90 * SECOND))
    assert not run.play.position.decisions
    run.play.follow(run.floor, run.floor.advance(run.floor.now + 1))
    assert [(each.reached, each.score) for each in run.play.position.decisions] == [(True, 0), (False, 0)]
    assert finish(run).result == "failed"


@pytest.mark.parametrize(
    ("reason", "result"),
    [("The gap between the prices was too big", "passed"), ("Prices too far apart", "passed"), ("Done", "failed")],
)
def test_case_wide_takes_a_reason_in_a_beginners_words(reason, result):
    run = start("case-wide")
    run.play_well()
    do(run, f'do = "close_cases", cases = ["C1"], outcome = "warned", reason = "{reason}"')
    assert finish(run).result == result


def test_a_blank_field_is_no_breach_of_a_rule():
    run = start("halt-and-resume")
    do(run, 'do = "halt", ground = "{ground}", reason = ""')
    assert finish(run).score == 100
