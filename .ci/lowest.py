"""Print pip constraints that pin each of the product's dependencies to the lowest version that it allows."""

import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"]
for requirement in project["dependencies"] + extras["plot"] + extras["names"] + extras["web"]:
    name, lowest = requirement.split(",")[0].split(">=")
    print(f"{name}=={lowest}")
