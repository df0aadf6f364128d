"""What SLURM and control groups allow. The variables and files are as their manuals give them."""

import os
import sys
from pathlib import Path

import psutil
import pytest

from mertens.machine import control_groups, resources, slurm

MIB = 2**20


@pytest.mark.parametrize(
    ("variables", "cores", "megabytes"),
    [
        ("", 0, 0),
        ("NTASKS=8 CPUS_ON_NODE=8 MEM_PER_CPU=2048", 8, 16384),
        ("NTASKS=4 CPUS_PER_TASK=2 CPUS_ON_NODE=8 MEM_PER_CPU=100", 2, 800),
        ("NTASKS=64 CPUS_ON_NODE=4 JOB_CPUS_PER_NODE=16(x4) MEM_PER_CPU=100", 4, 400),
        ("CPUS_ON_NODE=8 STEP_TASKS_PER_NODE=8 MEM_PER_CPU=100", 1, 800),
        ("CPUS_ON_NODE=8 STEP_TASKS_PER_NODE=4(x2),2 NODEID=2", 4, 0),
        ("CPUS_ON_NODE=2 STEP_TASKS_PER_NODE=4", 1, 0),
        ("JOB_CPUS_PER_NODE=72(x2),36 MEM_PER_CPU=10", 72, 720),
        ("JOB_CPUS_PER_NODE=72(x2),36 NODEID=1", 72, 0),
        ("JOB_CPUS_PER_NODE=72(x2),36 NODEID=2", 36, 0),
        ("CPUS_PER_TASK=3 MEM_PER_CPU=100", 3, 300),
        ("MEM_PER_CPU=100", 0, 100),
        ("CPUS_ON_NODE=8 MEM_PER_NODE=1000", 8, 1000),
        ("CPUS_ON_NODE=8 MEM_PER_NODE=0", 8, 0),
        ("GPUS_ON_NODE=2 MEM_PER_GPU=500", 0, 1000),
        ("CPUS_PER_TASK=x CPUS_ON_NODE=-1 JOB_CPUS_PER_NODE=( MEM_PER_NODE= NODEID=²", 0, 0),
    ],
)
def test_slurm(monkeypatch, variables, cores, megabytes):
    for variable in variables.split():
        monkeypatch.setenv(*f"SLURM_{variable}".split("="))
    assert (slurm.cores(), slurm.memory()) == (cores, megabytes * MIB)


def machine(groups, files):
    for name, text in {"../../../proc/self/cgroup": groups, **files}.items():
        path = Path(os.path.normpath(f"sys/fs/cgroup/{name}"))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"{text}\n")
    return Path.cwd()


def test_version_2_counts_what_is_in_use_but_not_the_page_cache():
    stat = "anon 200\nfile 650\nshmem 150\nactive_file 100\ninactive_file 400\nslab_reclaimable 50"
    root = machine(
        "0::/job/step",
        {
            "job/memory.max": 1000,
            "job/memory.high": "max",
            "job/memory.current": 900,
            "job/memory.stat": stat,
            "job/cpu.max": "250000 100000",
            "job/step/memory.max": "max",
            "job/step/memory.high": 800,
            "job/step/memory.current": 10,
            "job/step/memory.stat": "anon 10",
            "job/step/cpu.max": "max 100000",
            "other/memory.max": 1,
        },
    )
    assert sorted(control_groups.free_memory(root)) == [1000 - 200 - 150, 800 - 10]
    assert list(control_groups.cores(root)) == [3]


def test_version_1_in_a_container_that_sees_only_its_own_group():
    root = machine(
        "5:pids:/other\n4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc",
        {
            "memory/memory.limit_in_bytes": 1000,
            "memory/memory.usage_in_bytes": 900,
            "memory/memory.stat": "inactive_file 1\ntotal_active_file 100\ntotal_inactive_file 400",
            "memory/other/memory.limit_in_bytes": 1,
            "cpu/cpu.cfs_quota_us": 200000,
            "cpu/cpu.cfs_period_us": 100000,
            "cpu/docker/cpu.cfs_quota_us": -1,
            "cpu/docker/cpu.cfs_period_us": 100000,
        },
    )
    assert list(control_groups.free_memory(root)) == [600]
    assert list(control_groups.cores(root)) == [2]


@pytest.mark.parametrize(
    ("files", "free"),
    [
        ({"memory.max": 1000, "memory.current": 999}, [1000]),
        ({"memory.max": 1000, "memory.current": 999, "memory.stat": "what is this"}, [1000]),
        ({"memory.max": 1000, "memory.current": 1200, "memory.stat": "anon 1200"}, [0]),
        ({}, []),
    ],
)
def test_groups_that_are_full_or_say_little(files, free):
    assert list(control_groups.free_memory(machine("0::/", files))) == free


def test_every_limit_has_its_say(monkeypatch):
    assert 0 < resources.available_memory() <= psutil.virtual_memory().total
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "3")
    assert resources.available_memory() == 3 * MIB
    monkeypatch.setattr(control_groups, "free_memory", lambda: [sys.maxsize, MIB])
    monkeypatch.setattr(control_groups, "cores", lambda: [1])
    assert (resources.available_memory(), resources.cores()) == (MIB, 1)
