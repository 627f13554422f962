"""The baseline of the benchmark, a plain calculator that shares no code with dasec: python baseline.py SESSION RESULT

It assumes an exact session with all clearing flows. A series is an array with a row for each thing and a column for
each MTU. A programme's variables are such an array, flattened. Directed lines list all forward ones, then all backward.
"""

import sys
import tomllib
from datetime import date
from itertools import combinations, product
from pathlib import Path

import highspy
import numpy as np
import pandas as pd
import piqp
from scipy import sparse


def read(path, columns):
    """Read a table. An absent file is empty, and those of these columns that are absent are blank."""
    table = pd.read_csv(path) if path.exists() else pd.DataFrame()
    return table.reindex(columns=table.columns.union(columns.split(), sort=False))


def series(table, key, column, ids, mtus, default=np.nan):
    values = table.pivot(index=key, columns="mtu", values=column).reindex(index=ids, columns=range(1, mtus + 1))
    return np.where(values.isna(), default, values.to_numpy(float))


def directed(lines):
    return pd.concat([lines, lines.rename(columns={"from": "to", "to": "from"})], ignore_index=True)


def sums(groups, labels, mtus):
    """The matrix that adds up, for each group and MTU, the lines with that label."""
    member = np.asarray(groups, object)[:, None] == np.asarray(labels, object)
    return sparse.kron(sparse.csr_array(member, dtype=float), sparse.eye_array(mtus), format="csr")


def exports(nodes, senders, receivers, loss):
    sent, received = sums(nodes, senders, loss.shape[1]), sums(nodes, receivers, loss.shape[1])
    return sent - received @ sparse.diags_array(1 - loss.ravel())


def solve_qp(lines, usable, equalities, ranges=(), reference=None):
    """Minimise the cost, linearised around any reference, under (matrix, value) and (matrix, low, high) rows."""
    linear, quadratic = lines[["linear_cost", "quadratic_cost"]].to_numpy(float).repeat(usable.shape[1], axis=0).T
    if reference is not None:
        linear, quadratic = linear + 2 * quadratic * reference.ravel(), 0 * quadratic
    a, b = sparse.vstack([m for m, _ in equalities], "csc"), np.concatenate([v.ravel() for _, v in equalities])
    x, free = np.zeros(usable.size), usable.ravel()
    g = low = high = None
    if ranges:
        g = sparse.vstack([r[0] for r in ranges], "csc")[:, free]
        low, high = (np.concatenate([r[side].ravel() for r in ranges]) for side in (1, 2))
        limited = np.isfinite(low) | np.isfinite(high)
        g, low, high = g[limited], low[limited], high[limited]
    if free.any():
        solver, p = piqp.SparseSolver(), sparse.diags_array(2 * quadratic[free], format="csc")
        solver.settings.eps_duality_gap_rel = 1e-15  # The default leaves flows off by more than the tolerance.
        solver.settings.iterative_refinement_always_enabled = True
        solver.setup(p, linear[free], a[:, free], b, g, low, high, x_l=np.zeros(free.sum()))
        if (status := solver.solve()) != piqp.PIQP_SOLVED:
            raise RuntimeError(f"PIQP ended with {status}")
        x[free] = solver.result.x
    x = x.reshape(usable.shape)
    return (x - np.roll(x, len(lines) // 2, axis=0)).clip(0)  # One direction at a time


def solve_lp(cost, matrix, low, high):
    """Minimise over x >= 0, with low <= matrix @ x <= high."""
    highs = highspy.Highs()
    highs.silent()
    highs.addVars(cost.size, np.zeros(cost.size), np.full(cost.size, np.inf))
    highs.changeColsCost(cost.size, np.arange(cost.size), cost)
    highs.addRows(low.size, low, high, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal, highs.getModelStatus()
    return np.array(highs.getSolution().col_value).clip(0)


def zone_step(folder, borders, position, price, minutes, backup):
    """Article 4. Each step returns its directed lines, their flows and their losses."""
    lines, ids, count, mtus = directed(borders), borders.line, len(borders), price.shape[1]
    bounds = "forward_mw backward_mw ramp_up_mw ramp_down_mw"
    limits = read(folder / "limits.csv", f"line mtu {bounds} loss loss_backward tariff")
    sets = read(folder / "line_sets.csv", "line_set border sign")
    clearing = series(pd.read_csv(folder / "clearing_flows.csv"), "border", "flow_mw", ids, mtus)
    reference = np.vstack([clearing, -clearing]).clip(0)

    forward = series(limits, "line", "loss", ids, mtus, borders[["loss"]].fillna(0))
    own_backward = np.where(borders[["loss_backward"]].isna(), forward, borders[["loss_backward"]])
    loss = np.vstack([forward, series(limits, "line", "loss_backward", ids, mtus, own_backward)])
    tariff = series(limits, "line", "tariff", lines.line, mtus, lines[["tariff"]].fillna(0))
    one_way = (loss[:count] > 0) | (loss[count:] > 0) | (tariff[:count] != 0)

    # Readings 3 and 4: the direction of a border with a loss or tariff, and which borders keep the clearing's flow.
    span = (borders.mtu_minutes.fillna(minutes).to_numpy() // minutes)[:, None]
    margin = price.loc[lines["to"]].to_numpy() * (1 - loss) - price.loc[lines["from"]].to_numpy() - tariff
    for row in np.flatnonzero(np.tile(span, (2, 1)) > 1):
        margin[row] = pd.Series(margin[row]).groupby(np.arange(mtus) // span[row % count]).transform("mean")
    onward = np.where(clearing == 0, margin[:count] >= margin[count:], clearing > 0)
    differs = abs(np.where(onward, margin[:count], margin[count:])) > np.where(one_way | (span > 1), 0.01, 0)
    kept = (borders[["pinned"]] == "yes").to_numpy() | ((borders[["allocation"]] == "cntc").to_numpy() & differs)
    usable = np.tile(~one_way & ~kept, (2, 1)) | np.vstack([onward, ~onward])

    signed = sparse.hstack([sparse.eye_array(count * mtus), -sparse.eye_array(count * mtus)], "csr")
    repeated = np.flatnonzero(np.arange(mtus) % span > 0)
    equalities = [
        (exports(price.index, lines["from"], lines["to"], loss), position.loc[price.index].to_numpy()),
        (signed[kept.ravel()], clearing[kept]),
        (signed[repeated] - signed[repeated - 1], np.zeros(repeated.size)),
    ]
    for _, region in lines[lines.allocation == "flow_based"].groupby("ccr"):
        inside = lines.index.isin(region.index)
        net = exports(region["from"].unique(), lines["from"].where(inside), lines["to"].where(inside), loss)
        equalities.append((net, net @ reference.ravel()))

    signs = sets.pivot(index="line_set", columns="border", values="sign").reindex(columns=ids).fillna(0)
    limited, members = [*ids, *signs.index], sparse.csr_array(np.vstack([np.eye(count), signs]))
    flow = sparse.kron(members, sparse.eye_array(mtus)) @ signed
    change = sparse.kron(members, sparse.eye_array(mtus) - sparse.eye_array(mtus, k=-1)) @ signed
    most, least, up, down = (series(limits, "line", column, limited, mtus, np.inf) for column in bounds.split())
    initial = members @ borders.initial_flow_mw.to_numpy(float)
    up[:, 0] = np.where(np.isnan(initial), np.inf, up[:, 0] + initial)
    down[:, 0] = np.where(np.isnan(initial), np.inf, down[:, 0] - initial)
    ranges = [(flow, -least, most), (change, -down, up)]
    return lines, solve_qp(lines, usable, equalities, ranges, reference if backup else None), loss


def area_step(borders, zone_of, position, zone_lines, zone_sent, zone_loss):
    """Article 5: thermal shares across zones, and the least cost inside them."""
    weight = borders.thermal_mw.fillna(1)
    lines = directed(borders.assign(share=weight / weight.groupby(borders.border).transform("sum")))
    mtus, inner = zone_sent.shape[1], lines.border.isna().to_numpy()
    carriers = list(zip(lines.border[~inner], lines["from"][~inner].map(zone_of), strict=True))
    parent = zone_lines.set_index(["line", "from"]).index.get_indexer(carriers)
    sent, loss = np.zeros((2, len(lines), mtus))
    sent[~inner], loss[~inner] = lines[["share"]][~inner].to_numpy() * zone_sent[parent], zone_loss[parent]
    areas = lines["from"][inner].drop_duplicates()
    areas = areas[areas.map(zone_of).duplicated()]  # One balance in a zone follows from the others, but for dust.
    balance = exports(areas, lines["from"], lines["to"], loss)
    rest = position.loc[areas].to_numpy().ravel() - balance @ sent.ravel()
    return lines, sent + solve_qp(lines, np.tile(inner[:, None], mtus), [(balance, rest)]), loss


def hub_step(hubs, links, position, price, alpha, area_lines, area_sent, area_loss):
    """Article 6. The variables are the flows, each area's maximum in each MTU, and each CCP pair's exposure."""
    lines, mtus = directed(links), price.shape[1]
    source, sink = hubs.loc[lines["from"]], hubs.loc[lines["to"]]
    carriers = list(zip(lines.line.fillna(""), source.area, strict=True))
    parent = area_lines.set_index(["line", "from"]).index.get_indexer(carriers)
    inner, loss = parent < 0, np.vstack([area_loss, np.zeros(mtus)])[parent]  # Inside an area, the parent is -1.
    balanced = hubs.index[hubs.area.duplicated()]  # One balance in an area follows from the others, but for dust.
    fixed = [exports(balanced, lines["from"], lines["to"], loss), sums(area_lines.index, parent, mtus)]
    value = np.concatenate([position.loc[balanced].to_numpy().ravel(), area_sent.ravel().round(5)])

    volume = sums(lines.index[inner], lines.index, mtus)
    maximum = sums(source.area[inner], source.area[inner].unique(), mtus)
    worth = (price.loc[sink.zone].to_numpy() * (1 - loss)).ravel()
    pairs = np.array(list(combinations(hubs.ccp.unique(), 2)), object).reshape(-1, 2, 1)
    a, b, payee, payer = pairs[:, 0], pairs[:, 1], source.ccp.to_numpy(), sink.ccp.to_numpy()
    sign = 1.0 * ((payee == a) & (payer == b)) - ((payee == b) & (payer == a))
    exposure = sparse.kron(sparse.csr_array(sign), np.ones((1, mtus))) @ sparse.diags_array(worth)
    size = sparse.eye_array(len(pairs))
    rows = [[volume, -maximum, None], [exposure, None, -size], [-exposure, None, -size]]
    matrix = sparse.block_array([[sparse.vstack(fixed), None, None], *rows], format="csr")
    cost = np.concatenate([np.full(loss.size + maximum.shape[1], alpha), np.full(len(pairs), 2.0)])
    others = np.zeros(matrix.shape[0] - value.size)
    x = solve_lp(cost, matrix, np.concatenate([value, others - np.inf]), np.concatenate([value, others]))
    return lines, x[: loss.size].reshape(loss.shape), loss


def exchanges(level, lines, sent, loss):
    row, column = np.indices(sent.shape).reshape(2, -1)
    table = lines.assign(level=level).loc[row, ["level", "line", "from", "to"]]
    return table.assign(mtu=column + 1, sent_mw=sent.ravel(), received_mw=(sent * (1 - loss)).ravel())


def main(session, result):
    settings = tomllib.loads((session / "session.toml").read_text())
    backup = settings.get("time_limit_s") == 0 and settings["delivery_day"] >= date(2025, 10, 1)
    prices, positions = pd.read_csv(session / "prices.csv"), pd.read_csv(session / "net_positions.csv")
    price = prices.pivot(index="zone", columns="mtu", values="price_eur_mwh")
    position = {k: v.pivot(index="id", columns="mtu", values="net_position_mw") for k, v in positions.groupby("level")}
    borders = read(session / "borders.csv", "pinned loss loss_backward tariff mtu_minutes initial_flow_mw")
    borders = borders.rename(columns={"border": "line", "from_zone": "from", "to_zone": "to"})
    steps = {"zone": zone_step(session, borders, position["zone"], price, settings["mtu_minutes"], backup)}

    areas, hubs = read(session / "areas.csv", "area zone"), read(session / "hubs.csv", "hub area").set_index("hub")
    zone_of = {zone: zone for zone in price.index} | dict(zip(areas.area, areas.zone, strict=True))
    crossings = read(session / "area_borders.csv", "area_border from_area to_area border thermal_mw")
    crossings = crossings.rename(columns={"area_border": "line", "from_area": "from", "to_area": "to"})
    implied = borders[~borders.line.isin(crossings.border)].assign(border=lambda table: table.line)
    crossings = pd.concat([crossings, implied], ignore_index=True)
    if len(hubs):
        crossings = crossings[crossings["from"].isin(hubs.area) & crossings["to"].isin(hubs.area)]
    steps["area"] = area_step(crossings, zone_of, position.get("area", position["zone"]), *steps["zone"])

    if len(hubs):
        hubs["zone"], members = hubs.area.map(zone_of), hubs.groupby("area").groups
        links = [(*pair, None) for inside in members.values() for pair in combinations(inside, 2)]
        for line, a, b in crossings[["line", "from", "to"]].to_numpy():
            links += product(members[a], members[b], [line])
        if (session / "hub_lines.csv").exists():
            links = read(session / "hub_lines.csv", "area_border")[["from_hub", "to_hub", "area_border"]].to_numpy()
        links = pd.DataFrame(links, columns=["from", "to", "line"], dtype=object)
        steps["hub"] = hub_step(hubs, links, position["hub"], price, settings["alpha"], *steps["area"])

    result.mkdir(parents=True, exist_ok=True)
    table = pd.concat(exchanges(level, *step) for level, step in steps.items()).round(6)
    table[(table.level != "hub") | (table.sent_mw > 0)].to_csv(result / "exchanges.csv", index=False)
    positions.to_csv(result / "net_positions.csv", index=False)
    (result / "result.toml").write_text(f'format = 1\nmethod = "{"backup" if backup else "default"}"\n')


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
