import os

from hypothesis import HealthCheck, settings

# Collected for doctests they would be imported twice, and take their saved names twice.
collect_ignore_glob = ["toy_*.py"]

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("SHUFFLEALG_EXAMPLES", 40)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
