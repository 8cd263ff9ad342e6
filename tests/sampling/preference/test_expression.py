import ast
import math

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import nx_wdnet as wd
from nx_wdnet.sampling.preference._preference import parse_preference

FUNCTIONS = {name: getattr(math, name) for name in ["sqrt", "log", "log1p", "exp"]}
FUNCTIONS |= {"pow": pow, "abs": abs, "min": min, "max": max}
OPERATORS = ["+", "-", "*", "/", "//", "%", "**", "<", "<=", ">", ">=", "==", "!=", "and", "or"]


def combine(inner):
    return st.one_of(
        st.builds("({} {} {})".format, inner, st.sampled_from(OPERATORS), inner),
        st.builds("{} {} {}".format, inner, st.sampled_from(OPERATORS), inner),
        st.builds("({}{})".format, st.sampled_from(["-", "+", "not "]), inner),
        st.builds("({} if {} else {})".format, inner, inner, inner),
        st.builds("{}({})".format, st.sampled_from(["sqrt", "log", "log1p", "exp", "abs"]), inner),
        st.builds("{}({}, {})".format, st.sampled_from(["pow", "min", "max"]), inner, inner),
        st.builds("max({}, {}, {})".format, inner, inner, inner),
    )


ATOMS = st.sampled_from(["outs", "ins", "0.0", "1.0", "2.0", "0.5", "0.1", "3.0", "7.25", "1e3"])
EXPRESSIONS = st.recursive(ATOMS, combine, max_leaves=10)
STRENGTHS = st.sampled_from([0.0, 1.0, 2.0, 0.3]) | st.floats(0.01, 50)


class AsFloat(ast.NodeTransformer):
    """Make every intermediate value a float, so that a complex one raises."""

    def generic_visit(self, node):
        node = super().generic_visit(node)
        if isinstance(node, ast.BinOp | ast.Call | ast.Compare | ast.UnaryOp):
            return ast.Call(ast.Name("float", ast.Load()), [node], [])
        return node


def evaluate(text, outs, ins):
    return parse_preference("p", text, directed=True).new_evaluator()(outs, ins)


@settings(max_examples=1500)
@given(EXPRESSIONS, STRENGTHS, STRENGTHS)
@example("1.0 // 0.1 + 1.0 % 0.1", 0.0, 0.0)
@example("(-7.25) // 2.0 + (-7.25) % 2.0", 0.0, 0.0)
@example("0.0 < outs < ins <= 2.0", 1.0, 2.0)
def test_values_are_pythons(text, outs, ins):
    value = evaluate(text, outs, ins)
    code = ast.unparse(AsFloat().visit(ast.parse(text, mode="eval")))
    try:
        expected = eval(code, {**FUNCTIONS, "outs": outs, "ins": ins})
    except (ArithmeticError, TypeError, ValueError):
        return  # here IEEE arithmetic gives an infinity or NaN
    assert value == pytest.approx(expected, rel=1e-12, abs=1e-12, nan_ok=True)


@settings(max_examples=1500)
@given(st.lists(st.sampled_from([*OPERATORS, *FUNCTIONS, *"()[],.:'\\\0 \n", "ins", "1", "if"])))
def test_any_text_is_a_number_or_a_value_error(tokens):
    try:
        assert isinstance(evaluate("".join(tokens), 1.0, 2.0), float)
    except ValueError as error:
        assert str(error).startswith("p=")  # noqa: PT017


@pytest.mark.parametrize("text", ["min(log(-1), 1)", "1 if sqrt(-1) > 0 else 2", "(0/outs)**0"])
def test_nan_is_never_hidden(text):
    assert math.isnan(evaluate(text, 0.0, 0.0))


@pytest.mark.parametrize(
    ("text", "form"),
    [
        ("ins + 1", (0, 0, 1, 1, 1)),
        (" 0.1 + ins**0.5 ", (0, 0, 1, 0.5, 0.1)),
        ("2*pow(outs, 3) + sqrt(ins)*4 - 1", (2, 3, 4, 0.5, -1)),
        ("-outs**-1 + ins**(1/4)", (-1, -1, 1, 0.25, 0)),
        ("7", (0, 0, 0, 0, 7)),
        ("ins + ins", None),
        ("ins * outs", None),
        ("(ins + 1)**2", None),
        ("2**ins", None),
        ("1 - (ins - 1)", None),
    ],
)
def test_the_tuples_form_is_recognised(text, form):
    assert parse_preference("p", text, directed=True).power == form


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ins^2", r"write a power with '\*\*'"),
        ("s + 1", "unknown name 's'.*'outs' and 'ins'"),
        ("sin(ins)", "unknown function 'sin'"),
        ("log(ins, 2)", "2 argument.*takes 1"),
        ("min(ins)", "2 or more"),
        ("", "not a valid expression"),
        ("ins +", "not a valid expression"),
        ("ins; 1", "not a valid expression"),
        ("1e999", "too large"),
        ("9" * 400, "too large"),
        ("ins + " * 500 + "1", "too long.*2000"),
        ("-" * 101 + "1", "nested too deeply.*100"),
        ("-" * 1999 + "1", "nested too deeply.*100"),
        ("(" * 900 + "1" + ")" * 900, "nested too deeply.*100"),
        *[
            (text, "not allowed")
            for text in [
                "__import__('os').getcwd()",
                "ins.real",
                "[ins][0]",
                "(lambda: 1)()",
                "'1'",
                "1j",
                "ins & 1",
                "ins is outs",
                "max(ins, 1, key=abs)",
                "max(*ins, 1)",
                "(x := 1)",
            ]
        ],
    ],
    ids=lambda value: value[:20],
)
def test_bad_expressions(text, message):
    with pytest.raises(ValueError, match=f"target_preference=.*{message}"):
        wd.PAModel(target_preference=text)


def test_nested_chains_of_comparisons_compile_to_a_short_program():
    text = "ins"
    for _ in range(90):
        text = f"(0 < {text} < 2)"
    assert evaluate(text, 0.0, 1.5) == 1
