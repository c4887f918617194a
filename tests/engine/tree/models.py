"""Small models with the structure that presolve and cuts look for."""

from fractions import Fraction

from certify import Model, Row, Variable


def packing(random, n=8, m=3):
    matrix = [
        [random.choice([0, 1, 1, 1]) * random.randint(1, 60) for _ in range(n)] for _ in range(m)
    ]
    rows = tuple(
        Row(
            f"r{i}",
            tuple((j, x) for j, x in enumerate(a) if x),
            None,
            sum(a) // random.randint(2, 3),
        )
        for i, a in enumerate(matrix)
    )
    profits = [sum(column) + random.randint(1, 20) for column in zip(*matrix, strict=True)]
    variables = tuple(Variable(f"x{j}", 0, 1, True) for j in range(n))
    return Model(variables, rows, tuple(enumerate(profits)), True)


def stable_set(random, n=7):
    pairs = [(i, j) for i in range(n) for j in range(i) if random.random() < 0.6]
    rows = tuple(Row(f"e{i}_{j}", ((j, 1), (i, 1)), None, 1) for i, j in pairs)
    variables = tuple(Variable(f"x{j}", 0, 1, True) for j in range(n))
    return Model(variables, rows, tuple((j, random.randint(5, 9)) for j in range(n)), True)


def fixed_charge(random):
    """Two arcs with set-up costs and one binary supply meet a demand. One arc may lead out."""
    flows = [Variable(f"f{j}", 0, random.choice([None, 30, Fraction(41, 2)])) for j in range(2)]
    switches = [Variable(f"y{j}", 0, random.choice([1, 1, 1, 2]), True) for j in range(4)]
    rows = [
        Row(f"cap{j}", ((j, 1), (2 + j, -Fraction(random.randint(9, 60), 2))), None, 0)
        for j in range(2)
    ]
    demand = Fraction(random.randint(3, 30), random.choice([1, 2]))
    terms = (
        (0, 1),
        (1, random.choice([1, 1, -1])),
        (4, random.randint(2, 9)),
        (5, random.randint(2, 9)),
    )
    rows.append(Row("demand", terms, demand, random.choice([demand, None])))
    costs = [random.randint(0, 2), random.randint(0, 2), *(random.randint(9, 40) for _ in switches)]
    return Model((*flows, *switches), tuple(rows), tuple((j, c) for j, c in enumerate(costs) if c))


def signed(random, n=5, m=3):
    """General integers around zero, with coefficients of both signs."""
    lows = [random.randint(-2, 1) for _ in range(n)]
    variables = tuple(
        Variable(f"x{j}", a, a + random.choice([1, 1, 2]), True) for j, a in enumerate(lows)
    )
    rows = []
    for i in range(m):
        terms = tuple((j, a) for j in range(n) if (a := random.randint(-12, 12)))
        side = sum(a * random.randint(*variables[j][1:3]) for j, a in terms)
        rows.append(
            Row(f"r{i}", terms, *random.choice([(None, side), (side, None), (side - 3, side + 3)]))
        )
    return Model(variables, tuple(rows), tuple((j, random.randint(1, 9)) for j in range(n)))


def schedule(random, jobs=4):
    """One machine, with big-M rows on the order of each pair, and a deadline for the last."""
    lengths = [random.randint(2, 9) for _ in range(jobs)]
    variables = [Variable(f"s{j}", random.randint(0, 8), None) for j in range(jobs)]
    variables.append(Variable("end", 0, None))
    rows = [
        Row(f"e{j}", ((j, -1), (jobs, 1)), p + random.randint(0, 9)) for j, p in enumerate(lengths)
    ]
    for i in range(jobs):
        for j in range(i):
            k = len(variables)
            variables.append(Variable(f"b{i}_{j}", 0, 1, True))
            rows.append(Row(f"p{k}", ((j, 1), (i, -1), (k, -100)), lengths[i] - 100))
            rows.append(Row(f"q{k}", ((j, -1), (i, 1), (k, 100)), lengths[j]))
    return Model(tuple(variables), tuple(rows), ((jobs, 1),))


def awkward(random):
    """Missing and fractional bounds, huge ranges and coefficients, around a point that fits."""
    scale, variables, point = random.choice([1, 1000, 10**7, 10**13]), [], []
    for j in range(random.randint(6, 14)):
        lower = random.choice([0, 0, -3, 10**17])
        x = lower + random.randint(0, 1)
        upper = random.choice([lower + 1, lower + 1, x + 9, x + 10**18, None])
        if random.random() < 0.3:
            lower, x = random.choice([0, None, Fraction(-7, 3)]), Fraction(random.randint(0, 40), 7)
            upper = random.choice([x + Fraction(5, 2), 10**9, None])
        variables.append(Variable(f"x{j}", lower, upper, isinstance(x, int)))
        point.append(x)
    rows = []
    for i in range(random.randint(3, 10)):
        chosen = sorted(random.sample(range(len(point)), random.randint(2, 6)))
        sizes = [random.randint(1, 30 * random.choice([1, scale])) for _ in chosen]
        terms = tuple((j, random.choice([a, a, -a])) for j, a in zip(chosen, sizes, strict=True))
        side = sum(a * point[j] for j, a in terms)
        rows.append(Row(f"r{i}", terms, *random.choice([(None, side + 1), (side - 2, side + 5)])))
    objective = tuple(
        (j, random.randint(1, 30)) for j, v in enumerate(variables) if v.lower is not None
    )
    return Model(tuple(variables), tuple(rows), objective), point


def makespan(random, jobs=4):
    """Two machines share the jobs, and a continuous variable is the time of the busier one."""
    variables = [Variable(f"x{j}", 0, 1, True) for j in range(jobs)] + [Variable("end", 0, None)]
    times = [[random.randint(1, 9) * step for _ in range(jobs)] for step in (2, Fraction(3, 2))]
    first = Row("first", (*enumerate(times[0]), (jobs, -1)), None, 0)
    second = Row("second", (*enumerate(times[1]), (jobs, 1)), sum(times[1]), None)
    objective = ((0, random.randint(1, 2)),) * random.randint(0, 1) + ((jobs, 1),)
    return Model(tuple(variables), (first, second), objective)


def stepped(random):
    """General integers with binary switches, and two sizes of capacity for one flow."""
    amounts = [Variable(f"k{j}", 0, 4, True) for j in range(2)]
    switches = [Variable(f"y{j}", 0, 1, True) for j in range(4)]
    rows = [Row(f"on{j}", ((j, 1), (2 + j, -random.randint(3, 4))), None, 0) for j in range(2)]
    sizes = (4, -random.randint(2, 5)), (5, -random.randint(6, 3000))
    rows.append(Row("capacity", (*sizes, (6, 1)), None, 0))
    rows.append(Row("demand", ((0, 2), (1, 3), (6, 1)), random.randint(1, 17), None))
    costs = [1, 2, *(random.randint(5, 30) for _ in switches), random.randint(1, 4)]
    return Model(
        (*amounts, *switches, Variable("f", 0, None)), tuple(rows), tuple(enumerate(costs))
    )


def lots(random, periods=4):
    """Lot sizing: set-ups, then what is made, then the stock with which each period begins."""
    demands = [Fraction(random.randint(2, 19), random.choice([1, 1, 2])) for _ in range(periods)]
    variables = [Variable(f"y{t}", 0, 1 + (t == 1), True) for t in range(periods)]
    variables += [Variable(f"made{t}", 0, None) for t in range(periods)]
    variables += [Variable(f"stock{t}", 0, None) for t in range(periods)]
    rows = []
    for t, demand in enumerate(demands):
        made, stock = periods + t, 2 * periods + t
        rows.append(Row(f"on{t}", ((t, -random.randint(30, 60)), (made, 1)), None, 0))
        leaving = ((stock + 1, -1),) if t + 1 < periods else ()
        rows.append(Row(f"balance{t}", ((made, 1), (stock, 1), *leaving), demand, demand))
    costs = [random.randint(9, 40) for _ in demands]
    costs += [random.randint(1, 9) for _ in demands] + [20] + [1] * (periods - 1)
    return Model(tuple(variables), tuple(rows), tuple(enumerate(costs)))


def parities(random, n=7, m=3):
    """Each row's sum of binary variables has a given residue, by a free integer variable."""
    modulus, point = random.choice([2, 2, 3]), [random.randint(0, 1) for _ in range(n)]
    variables = [Variable(f"x{j}", 0, 1, True) for j in range(n)]
    variables += [Variable(f"k{i}", None, None, True) for i in range(m)]
    rows = []
    for i in range(m):
        members = sorted(random.sample(range(n), 4))
        side = sum(point[j] for j in members) % modulus
        rows.append(Row(f"r{i}", (*((j, 1) for j in members), (n + i, -modulus)), side, side))
    objective = tuple((j, random.randint(1, 9)) for j in range(n))
    return Model(tuple(variables), tuple(rows), objective)
