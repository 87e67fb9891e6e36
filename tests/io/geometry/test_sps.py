import pytest

from builders import converted, saved, segy


def point(kind, number, x, depth=0.0, old=False):
    name = f"{'7':<16}{number:8}" if old else f"{7:10.2f}{number:10.2f}  "
    return f"{kind}{name}1G1{0:4}{depth:4.1f}".ljust(46) + f"{x:9.1f}{0:10.1f}{100:6.1f}"


def relation(source=50, channels=(1, 5, 1), points=(1, 5), old=False):
    if old:
        return "XT1    0001" + "11{:<16}{:8}1{:4}{:4}{}{:<16}{:8}{:8}1".format(
            7, source, *channels, 7, *points
        )
    return f"XT1    {1:8}11" + "{:10.2f}{:10.2f}1{:5}{:5}{}{:10.2f}{:10.2f}{:10.2f}1".format(
        7, source, *channels, 7, *points
    )


def sps(*more, old=False, head=None, relations=None, depth=0.0):
    lines = [f"{label:32}{value};" for label, value in (head or {}).items()]
    lines += [
        point("S", 50, -5, depth, old),
        *(point("R", n, 1e5 * n, old=old) for n in range(1, 6)),
    ]
    return "--geometry", saved(
        "\n".join([*lines, *(relations or [relation(old=old)]), *more]), "a.sps"
    )


def test_a_date_is_no_version_and_eof_no_record(cli):
    given = sps("EOF", old=True, head={"H00 Version": "SPS001,12.10.90"}, depth=12.5)
    messages, source, receiver = converted(cli, saved(segy()), *given)
    assert (messages, source[0].tolist(), receiver[1, 0]) == ("", [-5, 0, 87.5], 2e5)


@pytest.mark.parametrize(
    ("head", "unit"),
    [
        ({"H200Units": "American Feet", "H201Factor": 0.30480061}, 0.30480061),
        ({"H20 Units": "FT"}, 0.3048),
    ],
)
def test_the_factor_rules_the_grid_but_not_revision_0s_heights(cli, head, unit):
    receiver = converted(cli, saved(segy()), *sps(old=True, head=head))[2]
    assert receiver[4].tolist() == pytest.approx([5e5 * unit, 0, 100], abs=0.002)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ([point("R", 3, 1.0)], "7, 3, 1 stands at two"),
        ([relation(points=(5, 1))], "disagree on record 1, channel 1"),
        (["H20 Units".ljust(32) + "LINKS;"], "'LINKS'"),
        ([point("R", 6, 1.0)[:50]], "cut short"),
    ],
)
def test_doubts_are_refused_by_name(cli, more, cause):
    assert cause in cli("convert", saved(segy()), *sps(*more), "-o", "out.sgy", status=1)


def test_a_record_number_on_two_tapes_goes_by_its_source_point(cli):
    given = sps(point("S", 51, 40), relation(51), point("R", 3, 3e5))
    assert set(converted(cli, saved(segy(trace={17: ("i", 51)})), *given)[1][:, 0]) == {40}


@pytest.mark.parametrize("last", [4, 6])
def test_three_components_share_a_point_unless_one_has_its_own(cli, last):
    relations = [
        relation(channels=(1, last, 3), points=(1, 2)),
        relation(channels=(5, 5, 1), points=(4, 4)),
    ]
    receiver = converted(cli, saved(segy()), *sps(relations=relations))[2]
    assert (receiver[:, 0] / 1e5).tolist() == [1, 1, 1, 2, 4]
