"""What every report says of its own basis. docs/readings.md has the readings in full."""

from conformance.record.model import Note

READINGS = {
    1: Note(
        "Direction",
        "Each border has two flows that are not negative, and both bear the costs. The backup method linearises each "
        "around its own reference flow, so the direction that the clearing did not use costs only the linear "
        "coefficient.",
    ),
    2: Note(
        "Time",
        "The zone step and the hub step are each one problem for the whole day. The methodology speaks of each market "
        "time unit, but it sums exposure over the day, and its allocation constraints link one unit to the next.",
    ),
    3: Note(
        "Losses",
        "At every level, the receiver gets what was sent less the losses. A border with a loss or a tariff runs only "
        "the way the clearing used it. Where the clearing's flow is unknown or within the tolerance of zero, either "
        "way is accepted.",
    ),
    4: Note(
        "Price difference",
        "A cNTC border with a price difference keeps the clearing's flow. Where that is not given, a limit must stop "
        "it from sending more the profitable way. With a loss, a tariff or a longer market time unit, a margin within "
        "0.01 EUR/MWh of zero is no difference. Flow-based borders are exempt.",
    ),
    5: Note(
        "Flow-based regions",
        "Each zone's net export over the flow-based borders of a capacity calculation region stays what the clearing "
        "made it, since the limits of the grid were checked for that.",
    ),
    6: Note(
        "HVDC inside a flow-based region",
        "Such a link is either free or pinned to the clearing's flow, as the session says. A virtual zone is a zone "
        "like any other.",
    ),
    7: Note(
        "Areas",
        "Area borders between zones get their share by thermal capacity, which is a weight and no limit. Only the "
        "borders inside a zone are optimised. An area without a hub takes no part.",
    ),
    8: Note(
        "Exposure",
        "Each pair of central counter parties counts twice, losses count, and alpha weights both volume terms. The "
        "maximum volume is over the lines inside one area, and constraint (1) holds for each direction. A loop among "
        "hubs can lower exposure, so it is no fault in itself.",
    ),
    9: Note(
        "Rounding",
        "Published net positions and flows may each lie up to the tolerance from an exact value. Limits, prices and "
        "coefficients are exact. A result fails only by what rounding cannot explain.",
    ),
}

UNTESTABLE = (
    Note("Article 4(6), prioritisation", "A session does not say which paths the TSOs meant their costs to favour."),
    Note("Article 4(7)", "It concerns how the TSOs choose the cost coefficients."),
    Note("Article 4(9)", "It concerns the regular review of the cost coefficients, and notice to the regulators."),
    Note("Article 7(2)", "It says what the information is needed for, and asks nothing of a result."),
    Note("Articles 8(1) and 8(2)", "They concern the publication and the implementation of the methodology."),
)
