"""Faults in publishing and notifying exchanges that were calculated rightly: Article 7."""

from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta, timezone, tzinfo

import numpy as np

from conformance.faults.calculation import Calculation
from conformance.faults.fault import seeded
from reference_solver.clock import MARKET_TIME, mtus_in_day
from reference_solver.flow_problem import net_export_mw
from reference_solver.network import Floats, signed
from reference_solver.result import Exchanges, Result, StrayExchange


def with_exchanges(result: Result, changed: Callable[[Floats], Floats]) -> Result:
    """Changes both ends of the exchanges of every level."""
    exchanges = {level: Exchanges(changed(e.sent_mw), changed(e.received_mw)) for level, e in result.exchanges.items()}
    return replace(result, exchanges=exchanges)


def with_positions(result: Result, changed: Callable[[Floats], Floats]) -> Result:
    return replace(result, net_position_mw={level: changed(mw) for level, mw in result.net_position_mw.items()})


def _with_received(right: Calculation, share: Callable[[Floats], Floats]) -> Result:
    """`share` gives the part that arrives from the loss."""
    networks = right.session.networks
    exchanges = {
        level: Exchanges(e.sent_mw, e.sent_mw * share(networks[level].loss))
        for level, e in right.result.exchanges.items()
    }
    return replace(right.result, exchanges=exchanges) if right.session.loss.any() else right.result


def _notified(right: Calculation, at: time, clock: tzinfo = MARKET_TIME) -> Result:
    day_ahead = right.session.delivery_day - timedelta(days=1)
    return replace(right.result, notified_at=datetime.combine(day_ahead, at, clock))


@seeded("publishing", "3.4-direction", keeps_balances=False)
def backward_exchange_negative(right: Calculation) -> Result:
    """Gives each line one row, with a negative exchange where it runs backward."""
    return with_exchanges(right.result, lambda mw: signed(np.nan_to_num(mw))[..., None] * [1.0, np.nan])


@seeded("publishing", "4.10-zone-balance", keeps_balances=False)
def rounded_to_whole_mw(right: Calculation) -> Result:
    """Publishes whole megawatts, which is coarser than the tolerance."""
    return with_exchanges(right.result, np.round)


@seeded("publishing", "7.1-net-positions", keeps_balances=False)
def clock_change_shifts_an_hour(right: Calculation) -> Result:
    """Numbers the MTUs by the wall clock, so that all is an hour off after a clock change."""
    session = right.session
    hour, mtu = 60 // session.mtu_minutes, np.arange(session.mtus)
    extra = mtus_in_day(session.delivery_day, session.mtu_minutes) - 24 * hour
    if not extra:
        return right.result
    source = np.where(mtu < 3 * hour, mtu, np.minimum(mtu + extra, mtu[-1]))
    return with_positions(with_exchanges(right.result, lambda mw: mw[source]), lambda mw: mw[source])


@seeded("publishing", "7.1-net-positions")
def imports_counted_positive(right: Calculation) -> Result:
    """Publishes the net positions with the opposite sign."""
    return with_positions(right.result, np.negative)


@seeded("publishing", "7.1-net-positions")
def net_positions_without_losses(right: Calculation) -> Result:
    """Recomputes the zones' net positions from what was sent, without the losses."""
    zones = right.session.networks["zone"]
    sent_mw = net_export_mw(replace(zones, loss=np.zeros_like(zones.loss)), right.flow_mw["zone"])
    return replace(right.result, net_position_mw={**right.result.net_position_mw, "zone": sent_mw})


@seeded("publishing", "7.1-net-positions")
def hub_net_positions_left_out(right: Calculation) -> Result:
    """Publishes net positions for zones and areas only."""
    return replace(
        right.result, net_position_mw={k: mw for k, mw in right.result.net_position_mw.items() if k != "hub"}
    )


@seeded("publishing", "7.1d-complete")
def hub_level_left_out(right: Calculation) -> Result:
    """Publishes exchanges for zones and areas only."""
    return replace(right.result, exchanges={k: rows for k, rows in right.result.exchanges.items() if k != "hub"})


@seeded("publishing", "7.1d-complete")
def idle_borders_left_out(right: Calculation) -> Result:
    """Writes no row for a border that carries nothing."""
    return with_exchanges(right.result, lambda mw: np.where(mw == 0, np.nan, mw))


@seeded("publishing", "7.1d-complete", keeps_balances=False)
def day_cut_at_24_hours(right: Calculation) -> Result:
    """Leaves out the last hour of the day on which the clocks go back."""
    beyond = np.arange(right.session.mtus) * right.session.mtu_hours >= 24
    if not beyond.any():
        return right.result
    return with_exchanges(right.result, lambda mw: np.where(beyond[:, None, None], np.nan, mw))


@seeded("publishing", "7.1d-complete")
def last_mtu_repeated(right: Calculation) -> Result:
    """Writes the zone exchanges of the last MTU twice."""
    zones, rows = right.session.networks["zone"], right.result.exchanges["zone"]
    repeated = tuple(
        StrayExchange(
            "zone",
            zones.lines[line],
            zones.nodes[zones.sender[line, way]],
            zones.nodes[zones.receiver[line, way]],
            right.session.mtus,
            float(rows.sent_mw[-1, line, way]),
            float(rows.received_mw[-1, line, way]),
            "repeated",
        )
        for line, way in np.argwhere(~np.isnan(rows.sent_mw[-1]))
    )
    return replace(right.result, stray_exchanges=repeated)


@seeded("publishing", "7.1e-losses")
def received_equals_sent(right: Calculation) -> Result:
    """Publishes the same value for both ends of a lossy border."""
    return _with_received(right, np.ones_like)


@seeded("publishing", "7.1e-losses")
def loss_as_a_share_of_what_arrives(right: Calculation) -> Result:
    """Divides what is sent by 1 + loss, instead of multiplying it by 1 - loss."""
    return _with_received(right, lambda loss: 1 / (1 + loss))


@seeded("publishing", "7.1f-method")
def method_not_stated(right: Calculation) -> Result:
    """Names the method only when it is the backup."""
    return replace(right.result, method=None) if right.method == "default" else right.result


@seeded("publishing", "7.3-deadline", recorded_only=True)
def notified_a_second_late(right: Calculation) -> Result:
    """Notifies at 13:01:01."""
    return _notified(right, time(13, 1, 1))


@seeded("publishing", "7.3-deadline", recorded_only=True)
def notified_by_utc(right: Calculation) -> Result:
    """Notifies at 13:00 UTC, and not at 13:00 market time."""
    return _notified(right, time(13), UTC)


@seeded("publishing", "7.3-deadline", recorded_only=True)
def notified_by_winter_time(right: Calculation) -> Result:
    """Notifies at 13:00 CET in summer too."""
    return _notified(right, time(13), timezone(timedelta(hours=1)))


@seeded("publishing", "7.3-deadline", recorded_only=True)
def notified_as_if_delayed(right: Calculation) -> Result:
    """Notifies at 15:30, whether or not coupling was delayed."""
    return _notified(right, time(15, 30))
