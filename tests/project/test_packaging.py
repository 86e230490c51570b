import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[2]


def test_the_wheel_runs_the_demo_outside_the_checkout(tmp_path):
    source, installed = tmp_path / "source", tmp_path / "installed"
    for name in ("src", "projections"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("*.egg-info", "__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    subprocess.run([sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", tmp_path, source], check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(installed)
        packed = {name for name in wheel.namelist() if ".dist-info" not in name}
    on_disk = {
        path.relative_to(root).as_posix()
        for root in (source / "src", source / "projections")
        for path in root.rglob("*.*")
    }
    assert packed == {name for name in on_disk if ".egg-info" not in name}
    environment = os.environ | {"PYTHONPATH": str(installed)}
    done = subprocess.run(
        [sys.executable, "-m", "gasledger", "demo"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert (done.returncode, "16,444 yen" in done.stdout) == (0, True)


def test_the_containers_listen_on_loopback_with_no_password_and_no_root():
    compose = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
    services, gateway = compose["services"], compose["networks"]["default"]["ipam"]["config"][0]["gateway"]
    assert services["desk"]["environment"]["GASLEDGER_TRUSTED_PROXY"].endswith(f":-{gateway}}}")
    ports = [port for service in services.values() for port in service.get("ports", ())]
    assert [port.partition(":")[0] for port in ports] == ["127.0.0.1"] * 2
    settings = [setting for service in services.values() for setting in service["environment"].items()]
    assert {value.partition(":?")[0] for key, value in settings if "PASSWORD" in key} == {
        "${POSTGRES_PASSWORD",
        "${DESK_PASSWORD",
    }
    assert "POSTGRES_PASSWORD" not in str(services["desk"])
    assert services["desk"]["environment"]["GASLEDGER_DB"].startswith("postgresql://gasledger_desk@")
    assert services["desk"]["depends_on"]["grants"]["condition"] == "service_completed_successfully"
    assert services["desk"]["volumes"] == ["./files:/home/gasledger/files"]
    assert "\nUSER gasledger\n" in (ROOT / "Dockerfile").read_text()
