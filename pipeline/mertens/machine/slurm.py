"""What SLURM grants on this node, by the output variables of sbatch(1), srun(1) and salloc(1).

Each answer is 0 where SLURM sets no limit.
"""

import os
import re

_COUNT_AND_NODES = re.compile(r"([0-9]{1,9})(?:\(x([0-9]{1,9})\))?")


def cores() -> int:
    """Return the cores of this task. If a script names no count, it has all the job's CPUs here."""
    tasks_here = _on_this_node("SLURM_STEP_TASKS_PER_NODE") or 1  # Only srun sets it.
    return _number("SLURM_CPUS_PER_TASK") or (_job_cpus() and max(1, _job_cpus() // tasks_here))


def memory() -> int:
    """Return the bytes for all tasks on this node together. `--mem=0` grants the whole node."""
    if "SLURM_MEM_PER_NODE" in os.environ:
        return _number("SLURM_MEM_PER_NODE") << 20
    by_cpu = _number("SLURM_MEM_PER_CPU") * (_job_cpus() or cores() or 1)
    by_gpu = _number("SLURM_MEM_PER_GPU") * _number("SLURM_GPUS_ON_NODE")
    return (by_cpu or by_gpu) << 20


def _job_cpus() -> int:
    return _number("SLURM_CPUS_ON_NODE") or _on_this_node("SLURM_JOB_CPUS_PER_NODE")


def _on_this_node(name: str) -> int:
    """Return this node's entry in a list such as 72(x2),36, which stands for 72, 72 and 36."""
    node = _number("SLURM_NODEID")
    for count, nodes in _COUNT_AND_NODES.findall(os.environ.get(name, "")):
        node -= int(nodes or 1)
        if node < 0:
            return int(count)
    return 0


def _number(name: str) -> int:
    text = os.environ.get(name, "").strip()
    return int(text) if text.isdecimal() and len(text) < 20 else 0
