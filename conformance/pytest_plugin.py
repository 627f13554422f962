"""The options of the pytest plugin. Every pytest run loads this module, so the rest waits until it is asked for."""

from pathlib import Path

import pytest

from conformance import campaign


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("dasec", "run the cases of `dasec certify` as tests").addoption
    add("--dasec-calculator", metavar="CMD", help='"CMD {session} {result}", or package.module:function.')
    add("--dasec-cases", metavar="DIR", type=Path, action="append", default=[], help="Add recorded sessions.")
    add("--dasec-examples", metavar="N", type=int, default=campaign.EXAMPLES, help="How many sessions to generate.")
    add("--dasec-seed", metavar="N", type=int, default=campaign.SEED, help="The same seed gives the same sessions.")
    add("--dasec-tolerance", metavar="MW", type=float, default=campaign.TOLERANCE_MW, help="Its precision.")
    add("--dasec-scope", metavar="LIST", help="The articles that it implements, such as 3.4,4.")
    add("--dasec-robustness", action="store_true", help="Add untidy sessions, and ones that must be refused.")
    add("--dasec-reading", metavar="NAME", action="append", default=[], help="One of `dasec readings`. Repeatable.")
    add("--dasec-timeout", metavar="S", type=float, default=campaign.TIMEOUT_S, help="For one run of it.")
    add("--dasec-waivers", metavar="FILE", type=Path, help="Known deviations, as TOML.")
    add("--dasec-failures", metavar="DIR", type=Path, default=Path("reports", "pytest"), help="Keep failed cases here.")


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("dasec_calculator") is not None:
        from conformance.campaign.items import Plugin
        from conformance.errors import BadInput

        try:
            config.pluginmanager.register(Plugin(config), "dasec-campaign")
        except BadInput as error:
            raise pytest.UsageError(str(error)) from None
