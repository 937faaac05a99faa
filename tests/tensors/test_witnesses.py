"""Witnesses for tensors are found without the libraries, and fail as told in the real ones."""

import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from srfi94_lint import Verdict, check

FIXTURES = Path(__file__).with_name("fixtures")


def finding(body, imports="import torch\n"):
    [report] = check("sample.py", source=imports + textwrap.dedent(body), possible=True)
    assert report.error is None
    [found] = report.findings
    return found


def test_a_gradient_is_taken_in_the_librarys_own_words(project):
    found = finding("def length(v): return jnp.linalg.norm(v)", "import jax.numpy as jnp\n")
    assert (found.code, found.verdict) == ("SRF309", Verdict.POSSIBLE)
    assert found.witness.outcome == "nan-gradient"
    assert found.witness.code.endswith(
        "jax.grad(lambda x: length(x).sum())(jnp.array([0.0, 0.0, 0.0]))"
    )


def test_an_operation_in_place_that_would_grow_its_target_is_no_crash(project):
    body = """
        def length(x: torch.Tensor):
            total = x.sum(dim=-1, keepdim=True) * 0
            total.add_(x.pow(2).sum().reshape(1, 1))
            return total.abs().sqrt()
    """
    [report] = check("sample.py", source="import torch\n" + textwrap.dedent(body), possible=True)
    assert report.error is None


def test_an_epsilon_that_half_precision_loses_is_only_possible(project):
    source = "import torch\ndef surprise(p): return p.clamp(min=1e-12).log()"
    [strict] = check("sample.py", source=source, strict=True)
    assert not strict.findings
    found = finding(source, "")
    assert (found.code, found.verdict) == ("SRF307", Verdict.POSSIBLE)
    assert "dtype=torch.float16" in found.witness.code


@pytest.mark.parametrize(
    "expression", ["p.clamp(min=1e-4).log()", "p.float().clamp(min=1e-12).log()", "F.normalize(p)"]
)
def test_an_epsilon_that_holds_or_is_the_librarys_own_is_not(project, expression):
    source = f"import torch.nn.functional as F\ndef f(p): return {expression}"
    assert not check("sample.py", source=source, possible=True)[0].findings


def test_a_module_is_made_and_called(project):
    found = finding("""
        class Scaled(torch.nn.Module):
            def __init__(self):
                super().__init__()
                self.register_buffer("gain", torch.ones(1))

            def forward(self, x):
                if x.dim() != 2:
                    raise ValueError
                return self.gain * x / x.sum(dim=1, keepdim=True)
    """)
    assert found.witness.is_complete
    assert found.witness.code.splitlines()[-1].startswith("Scaled()(torch.")


@pytest.mark.parametrize(
    "expression",
    [
        "torch.zeros(10**5, 10**5)",
        "torch.arange(10**12)",
        "torch.eye(10**6)",
        "x.expand(10**9, 3)",
        "x.repeat(10**9)",
        "x.repeat_interleave(10**9)",
        "torch.linspace(0, 1, 10**10)",
        "torch.nn.functional.one_hot(torch.tensor([1]), 10**10)",
        "torch.outer(torch.ones(4000), torch.ones(4000))",
    ],
)
def test_a_huge_tensor_is_never_made(project, expression):
    project.write({"a.py": f"import torch\ndef f(x): return x.log() + ({expression}).sum().log()"})
    resource = pytest.importorskip("resource")
    limit = 2 << 30
    done = project.run(
        "check", "--possible", "-j1", "a.py",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (limit, limit)),
    )  # fmt: skip
    assert done.returncode == 1, done.stderr


def test_an_import_that_makes_a_value_a_tensor_is_seen_through_the_cache(project):
    body = "def f(x):\n    return x.abs().log()\n"
    project.write({"a.py": f"import json\n{body}"})
    assert not project.found("--strict", "a.py")
    project.write({"a.py": f"import torch\n{body}"})
    assert project.found("--strict", "a.py")


@pytest.mark.parametrize("name", ["arrays", "frames", "gradients", "precision"])
def test_reproduce_writes_tests_that_fail_in_the_real_libraries(project, name):
    for package in ("torch", "jax", "pandas", "einops"):
        pytest.importorskip(package, reason="needs the extra `tensors`")
    # Left out is what needs a library outside the extra, and what hangs on a processor's rounding.
    absent = (
        "tensorflow",
        "tf.",
        "keras",
        "ops.log",
        "chex",
        "jaxtyping",
        "Float[",
        "def cosine",
        "Portion",
    )
    header, *definitions = (FIXTURES / f"{name}.txt").read_text("utf-8").split("\n\n\n")
    kept = [
        part for part in (*header.splitlines(), *definitions) if not any(w in part for w in absent)
    ]
    project.write({"sample.py": "\n".join(kept) + "\n"})
    assert project.run("reproduce", "sample.py", "--out", "test_found.py").returncode == 0
    command = [sys.executable, "-m", "pytest", "-q", "--tb=line", "test_found.py"]
    done = subprocess.run(command, capture_output=True, text=True)
    summary = done.stdout.splitlines()[-1]
    assert "failed" in summary and "passed" not in summary and "error" not in summary, done.stdout
    assert not any(e in done.stdout for e in ("TypeError", "AttributeError", "NameError")), (
        done.stdout
    )
