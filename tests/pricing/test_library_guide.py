import doctest
import re
from pathlib import Path

GUIDE = Path(__file__).parents[2] / "docs" / "library.md"


def test_the_guides_examples_print_what_it_says():
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", GUIDE.read_text(encoding="utf-8"), re.DOTALL))
    results = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(examples, {}, GUIDE.name, None, 0)
    )
    assert results.attempted > 20
    assert results.failed == 0
