"""Large programs for timing the compiler, each in Tribe and in Java with the same written classes.

Java has no further binding, so there a class extends its namesake in the family before, and a
composed family extends only its last parent. The implicit classes are left out of the Java.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import count
from textwrap import indent

#: Each `eval` body holds one constant from here on, by which it is found in the generated Rust.
FIRST_MARK = 777_000_000

NODE = """\
abstract class Node {
    int visits;
    abstract long eval(int depth);
    abstract $Node copy();
    String show() { return "node " + visits; }
}
"""
CASE = """\
class NAME extends $Node {
    final $Node left, right;
    int weight = 3;
    NAME($Node left, $Node right) {
        this.left = left;
        this.right = right;
    }
    long eval(int depth) {
        long total = MARK;
        visits++;
        if (left == null || depth == 0) return total;
        for (int i = 0; i < weight; i++) {
            total = total * 31 + left.eval(depth - 1);
            if (total % 7 == 0) total -= right.eval(depth - 1);
        }
        return total;
    }
    $Node copy() {
        if (left == null) return this;
        return new NAME(left.copy(), right.copy());
    }
    String show() { return left == null ? "NAME" : "(" + left.show() + " " + weight + ")"; }
}
"""
BINDING = """\
class NAME$extends {
    long costFAMILY;
$constructor    long eval(int depth) {
        long total = super.eval(depth);
        if (total > MARK) costFAMILY += weight;
        return total + scoreFAMILY(right);
    }
    long scoreFAMILY($Node other) {
        int steps = 0;
        while (other != null && steps < other.visits % 4) steps++;
        return costFAMILY + steps;
    }
}
"""


@dataclass(frozen=True)
class Family:
    name: str
    #: The family that declares `Node`.
    base: str
    #: The nested classes, written or implicit.
    cases: Sequence[str]


class Program:
    def __init__(self) -> None:
        self.tribe = ""
        self.java = ""
        self.lines = 0
        self.implicit_classes = 0
        self.marks = count(FIRST_MARK)
        self.entries: list[str] = []

    def family(
        self, name: str, parents: Sequence[Family], new: int, bound: Sequence[str] = ()
    ) -> Family:
        """Adds a family with `new` classes of its own, which further binds those in `bound`."""
        added = [f"{name}Case{i}" for i in range(new)]
        inherited = dict.fromkeys(case for parent in parents for case in parent.cases)
        family = Family(name, parents[0].base if parents else name, [*inherited, *added])
        if parents:
            self.implicit_classes += 1 + len(inherited) - len(bound)
        tribe = java = "" if parents else NODE
        for template, case in [(CASE, it) for it in added] + [(BINDING, it) for it in bound]:
            text = template.replace("MARK", str(next(self.marks))).replace("FAMILY", name)
            tribe += text.replace("$extends", "").replace("$constructor", "").replace("NAME", case)
            if parents:
                text = text.replace("$extends", f" extends {parents[-1].name}.NAME")
            constructor = "    NAME($Node left, $Node right) { super(left, right); }\n"
            java += text.replace("$constructor", constructor).replace("NAME", case)
        start = "super.sample()" if parents else "null"
        steps = "".join(f"    tree = new {case}(tree, tree);\n" for case in added)
        sample = f"$Node sample() {{\n    $Node tree = {start};\n{steps}    return tree;\n}}\n"
        names = [parent.name for parent in parents]
        tribe = declaration(name, names, (tribe + sample).replace("$Node", "Node"))
        java = re.sub(r"(?m)^(abstract )?class", r"\1static class", java + sample)
        self.tribe += tribe
        self.java += declaration(name, names[-1:], java.replace("$Node", f"{family.base}.Node"))
        self.lines += tribe.count("\n")
        return family

    def use(self, family: Family) -> None:
        self.entries.append(f"    total += new {family.name}().sample().copy().eval(2);\n")

    def finish(self) -> None:
        body = f"    long total = 0;\n{''.join(self.entries)}    System.out.println(total);\n}}\n"
        self.tribe += "void main() {\n" + body
        self.java += declaration("Main", [], "public static void main(String[] args) {\n" + body)
        self.lines = self.tribe.count("\n")

    @property
    def size(self) -> int:
        """The lines, with each implicit class counted as one more."""
        return self.lines + self.implicit_classes


def declaration(name: str, parents: Sequence[str], members: str) -> str:
    extends = f" extends {', '.join(parents)}" if parents else ""
    return f"class {name}{extends} {{\n{indent(members, '    ')}}}\n"


def most_copies(rust: str) -> int:
    """How often the most repeated `eval` body stands in generated code."""
    marks = re.findall(rf"\b{FIRST_MARK // 10**6}\d{{6}}", rust.replace("_", ""))
    return max(Counter(marks).values())


def diamond(program: Program, name: str, cases: int) -> None:
    """A base, an extension that adds classes, one that further binds, and their composition."""
    base = program.family(name, [], cases)
    more = program.family(f"{name}More", [base], cases // 2)
    costs = program.family(f"{name}Costs", [base], 0, base.cases)
    program.use(program.family(f"{name}Full", [more, costs], 0))


def wide(program: Program, lines: int) -> None:
    for number in range(lines // 225):
        diamond(program, f"Group{number}", 4)


def broad(program: Program, lines: int) -> None:
    diamond(program, "Big", lines // 48)


def chain(program: Program, lines: int, new: int) -> None:
    family = base = program.family("Link0", [], 8)
    for number in count(1):
        if program.lines >= lines:
            break
        family = program.family(f"Link{number}", [family], new, base.cases)
        program.use(family)


class Shape(Enum):
    WIDE = "wide"
    BROAD = "broad"
    CHAIN = "chain"
    GROWING = "growing"


WRITERS: dict[Shape, Callable[[Program, int], None]] = {
    Shape.WIDE: wide,
    Shape.BROAD: broad,
    Shape.CHAIN: lambda program, lines: chain(program, lines, new=0),
    Shape.GROWING: lambda program, lines: chain(program, lines, new=1),
}


def generate(shape: Shape, lines: int) -> Program:
    """A program of about this many lines."""
    program = Program()
    WRITERS[shape](program, lines)
    program.finish()
    return program
