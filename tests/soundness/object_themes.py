"""Themes of annotated functions, records, enums, tables and the standard library's numbers."""

from soundness.grammar import rules

# The monitor ends a run that breaks a plain annotation, so any argument may be passed.
_ANNOTATED = rules(
    top="""
        def scaled(u: <plaintype>, w: <plaintype> = <small>) -> float: $$ <typedbody>
        def ranged(u: <ranged>, *, w: <plaintype> = 1) -> <resulttype>: $$ <typedbody>
        def optional(u: float, w: float | None = None) -> float: $$ <defaulting> $$ return <typed>
        @functools.cache $ def cached(u: <plaintype>, w: int = 2): $$ return <typed>
        def halt(u: <plaintype>) -> None: $$ if u <order> <small>: $$$ raise KeyError
        def steps(u: <plaintype>, w: int = 1): $$ yield <typed> $$ yield <typed>
        def apply(g, u): $$ return g(u)
    """,
    plaintype="float ;; float ;; float ;; int",
    ranged="PositiveFloat ;; NonNegativeFloat ;; ProbabilityFloat ;; NonZeroFloat ;; Natural",
    resulttype="float ;; float ;; <ranged>",
    defaulting="if w is None: $$ w = <const> ;; w = w or <const> ;; w = u if w is None else w",
    typedbody="""
        return <typed> ;; if <typedtest>: $$ return <typed> $ return <typed>
        v: float = <typed> $ return v ;; if <typedtest>: $$ raise KeyError $ return <typed>
    """,
    typedtest="""
        u <order> <const> ;; u <order> w ;; not w ;; isinstance(u, <class>) ;; type(u) is <class>
        not isinstance(w, <class>) ;; u is True
    """,
    typed="""
        u ;; w ;; u - w ;; u * w ;; u * u ;; abs(u) + 1 ;; u / w ;; u // w ;; math.sqrt(u) ;; -u
        1 / (u - w) ;; np.sqrt(u) ;; np.float64(u) ;; math.log(w) ;; u ** w ;; int(u) ;; <const>
    """,
    callback="""
        math.sqrt ;; math.log ;; abs ;; scaled ;; cached ;; (lambda u: 1 / u)
        functools.partial(scaled, w=<whole>) ;; functools.partial(operator.truediv, 1)
        (math.exp if flag else math.log)
    """,
    num="""
        scaled(<passed>) ;; scaled(<passed>, <whole>) ;; scaled(w=<whole>, u=<passed>)
        ranged(u=<inrange>, w=<whole>) ;; optional(<passed>) ;; optional(<passed>, w=<passed>)
        cached(<passed>, w=<whole>) ;; apply(<callback>, <passed>) ;; <callback>(<passed>)
        max(steps(<passed>)) ;; next(map(<callback>, [<passed>])) ;; np.float64(<atom>)
        min(<passed>, <passed>, key=<callback>) ;; functools.reduce(scaled, [<passed>, <whole>])
    """,
    passed="<whole> ;; <whole> ;; <intvar> ;; float(<var>) ;; np.float64(<var>) ;; <atom>",
    inrange="1 ;; (abs(<intvar>) % 2) ;; (abs(<intvar>) + 1) ;; <passed>",
    subject="<var> ;; <num>",
    simple="halt(<passed>) ;; halt(u=<intvar>) ;; ranged(<inrange>) ;; <var> = <num>",
    compound="for <var> in steps(<passed>, w=<whole>): $$ <body>",
)

_RECORDS = rules(
    top="""
        @dataclass(frozen=<truth>) $ class Span: $$ <spanfields> $$ <validate> $$ <measure>
        @dataclass(frozen=<truth>, kw_only=True) $ class Limits: $$ <spanfields> $$ <measure>
        class Pair(NamedTuple): $$ n: float $$ m: float = <small> $$ <measure>
        class Gauge: $$ m = <const> $$ <gaugeinit> $$ <accessors> $$ <special> $$ <measure>
        class Dial(Gauge): $$ <override>
        class Count(<builtin>): $$ def share(self): $$$ return 1 / self
    """,
    truth="True ;; False",
    builtin="int ;; float",
    spanfields="n: float $ m: float = <small> ;; n: float = <small> $ m: float = field(default=1)",
    validate="def __post_init__(self): $$ <validation> $$ <validation>",
    validation="""
        if self.<slot> <order> <small>: $$ raise KeyError ;; if not self.<slot>: $$ raise KeyError
        if self.n <order> self.m: $$ raise KeyError ;; object.__setattr__(self, "<slot>", <const>)
        if not self.<slot> <order> 0: $$ raise KeyError ;; pass
    """,
    measure="def measure(self): $$ return <reading>",
    reading="""
        1 / self.<slot> ;; math.sqrt(self.<slot>) ;; 1 / (self.n - self.m) ;; self.<slot>
        math.log(self.<slot>) ;; math.sqrt(self.n - self.m)
    """,
    gaugeinit="def __init__(self, u=1, **more): $$ self._n = <setting> $$ <absorb>",
    setting="max(u, 1) ;; abs(u) ;; <const> ;; u",
    absorb="""
        pass ;; pass ;; pass ;; self.__dict__.update(more) ;; vars(self).update(more)
        for k, v in more.items(): $$ setattr(self, k, v) ;; type(self).m = u ;; self.n = u
    """,
    accessors="<getter> $ @n.setter $ def n(self, u): $$ self._n = <setting>",
    getter="@property $ def n(self): $$ return self._n",
    special="""
        def __bool__(self): $$ self._n -= 1 $$ return True ;; def __len__(self): $$ return 0
        def __call__(self, u): $$ self._n = u ;; def __sub__(self, u): $$ return self._n - u
        @classmethod $ def reset(cls, u): $$ cls.m = u
    """,
    override="""
        m = <const> ;; n = <const> ;; def measure(self): $$ return super().measure() - 1
        def __init__(self, u=1, **more): $$ super().__init__(**more) $$ self._n = u
    """,
    slot="n ;; m",
    setup="r = Limits(n=1) ;; g = <gauge>",
    gauge="""
        Gauge() ;; Gauge(<atom>) ;; Dial(<atom>) ;; Gauge(m=<atom>) ;; Dial(u=<atom>, _n=<atom>)
    """,
    real="float(<atom>) ;; float(<atom>) ;; <small>",
    record="""
        Span(<real>) ;; Span(<real>, <real>) ;; Span(m=<real>, n=<real>) ;; Limits(n=<whole>)
        Pair(<real>) ;; Pair(<real>, m=<real>) ;; Pair(1)._replace(<slot>=<real>)
        dataclasses.replace(r, m=<real>) ;; Span(*[<real>, <real>]) ;; copy.copy(r)
    """,
    holder="r ;; r ;; g ;; g",
    num="""
        <holder>.<slot> ;; <holder>.<slot> ;; <holder>.measure() ;; <record>.<slot> ;; Gauge.m
        Count(<whole>) ;; Count(<whole>).share() ;; getattr(<holder>, "<slot>") ;; Pair(<real>)[1]
    """,
    test="<holder>.<slot> <order> <const> ;; <holder>.<slot> <order> 0",
    subject="<holder>.<slot> ;; <holder>.<slot> ;; <holder>.measure() ;; (r.n - r.m)",
    probe="<partial>(<holder>.<slot>) ;; <holder>.measure() ;; <record>.measure() ;; 1 / <num>",
    partial="math.sqrt ;; math.log ;; 1 /",
    simple="""
        r = <record> ;; r = <record> ;; g = <gauge> ;; g.<slot> = <num> ;; r.m = <real>
        setattr(g, "<slot>", <atom>) ;; g.__dict__.update(m=<atom>) ;; Gauge.m = <const>
        g(<atom>) ;; g.reset(<atom>) ;; vars(r)["m"] = <real> ;; <var>, <var> = Pair(<real>)
    """,
    compound="""
        match r: $$ case Span(n=0): $$$ <block> $$ case Pair(<var>, _): $$$ <block>
        if isinstance(g, Dial): $$ <block>
    """,
)

_TABLES = rules(
    top="""
        class Level(<enumbase>): $$ LOW = <small> $$ MID = <member> $$ HIGH = <member>
        RATES = {0: <const>, 1: <const>, 2: <small>} ;; SIZES = <sequence>
        ROWS = ((<small>, <const>), (<small>, <const>)) ;; NESTED = {0: [<const>], 1: [<small>, 1]}
        def tamper(u): $$ <tampering>
        def weigh(level: Level): $$ return 1 / level.value
    """,
    enumbase="enum.Enum ;; enum.IntEnum ;; enum.IntEnum ;; enum.IntFlag",
    member="1 ;; 2 ;; 4 ;; 0 ;; enum.auto()",
    sequence="(<const>, <const>, 1) ;; [<const>, <small>] ;; range(<small>, 3) ;; [1, 2, 3]",
    tampering="""
        pass ;; pass ;; RATES[1] = u ;; RATES.update({0: u}) ;; NESTED[0].append(u) ;; SIZES.pop()
        t = RATES $ t[0] = u ;; operator.setitem(RATES, 0, u)
        for t in NESTED.values(): $$ t[0] = u
    """,
    setup="level = <level> ;; tally = <tally>",
    level="Level.LOW ;; Level.HIGH ;; list(Level)[i % len(Level)] ;; Level.MID",
    tally="Counter() ;; Counter([i, 1]) ;; defaultdict(int) ;; Counter({0: <small>})",
    num="""
        level.value ;; <level>.value ;; weigh(level) ;; RATES[<whole>] ;; SIZES[<whole>] ;; +level
        RATES.get(<whole>, <const>) ;; ROWS[<whole>][<small>] ;; NESTED[<whole>][-1] ;; len(SIZES)
        tally[<whole>] ;; sum(tally.values()) ;; min(RATES.values()) ;; tally.total() ;; len(tally)
    """,
    test="level is <level> ;; bool(level) ;; <whole> in tally ;; bool(tally) ;; <var> in SIZES",
    subject="level.value ;; RATES[<whole>] ;; SIZES[<whole>] ;; tally[<whole>] ;; <num> ;; <var>",
    probe="1 / <entry> ;; math.sqrt(<entry>) ;; math.log(<entry>) ;; 1 / (<entry> - 1)",
    entry="level.value ;; RATES[i % 3] ;; SIZES[-1] ;; NESTED[i % 2][-1] ;; tally[i % 2] ;; <var>",
    simple="""
        tamper(<atom>) ;; level = <level> ;; level = Level(level.value & 3)
        tally[<whole>] += <small>
        tally.subtract([<whole>]) ;; tally.update([<whole>]) ;; <var> = <num>
    """,
    items="SIZES ;; [<atom>, <atom>] ;; range(<whole>) ;; RATES.values() ;; tally.values()",
    compound="""
        for level in Level: $$ <body> ;; for <intvar>, <var> in ROWS: $$ <body>
        for <intvar>, <var> in tally.<listing>(): $$ <body> ;; for <var> in <chained>: $$ <body>
        for <var>, <var> in <paired>: $$ <body>
        for _, group in itertools.groupby(<items>): $$ <var> = len(list(group)) $$ <regroup>
        match list(<items>): $$ case []: $$$ <block> $$ case [<var>, *rest]: $$$ j = len(rest)
    """,
    regroup="<body> ;; j = len(list(group)) $ <body>",
    listing="items ;; most_common",
    chained="""
        <items> ;; itertools.chain(<items>, <items>) ;; itertools.accumulate(<items>)
        itertools.accumulate(<items>, operator.sub, initial=<const>) ;; filter(None, <items>)
        itertools.islice(itertools.count(<small>, step=<small>), 3) ;; deque(<items>, maxlen=1)
        itertools.repeat(<atom>, times=<small>)
    """,
    paired="""
        itertools.pairwise(<items>) ;; itertools.product(<items>, repeat=2)
        itertools.combinations(<items>, 2) ;; enumerate(<items>, start=<small>)
        itertools.zip_longest(<items>, <items>, fillvalue=<const>)
    """,
)

_STANDARD = rules(
    setup="money = <decimal> ;; span = <duration>",
    decimal="""
        Decimal(<whole>) ;; Decimal("0.01") ;; Decimal("0") ;; Decimal(float(<atom>))
        Decimal("-2.5") ;; Decimal("1e-30")
    """,
    amount="""
        money ;; money ;; <decimal> ;; (money <arithmetic> <decimal>) ;; abs(money) ;; -money
        money.quantize(Decimal("0.1")) ;; round(money, 1) ;; (money + 1) ;; max(money, <decimal>)
    """,
    duration="""
        timedelta(<whole> % 3) ;; timedelta(hours=<small>) ;; timedelta(seconds=<const>)
        timedelta(days=1, hours=-24) ;; timedelta(microseconds=<const>) ;; timedelta(0, i % 2)
    """,
    period="span ;; span ;; <duration> ;; (span - <duration>) ;; (span * <atom>) ;; abs(span) / 3",
    sample="[<atom>, <atom>] ;; [<atom>] ;; [<atom>, <const>, <var>] ;; [<atom>] * (i % 3)",
    num="""
        float(<amount>) ;; (<period>).total_seconds() ;; (<period>).days ;; (<period>).seconds
        round(number=<num>, ndigits=<small>) ;; sum(<sample>, start=<const>)
        max(<sample>, key=abs) ;; min(<sample>, default=<const>) ;; pow(base=<atom>, exp=<small>)
        math.prod(<sample>, start=<const>) ;; statistics.fmean([<atom>], weights=[<atom>])
        statistics.<statistic>(<sample>) ;; statistics.pvariance(<sample>, mu=<atom>)
        random.randint(a=<whole>, b=<whole>) ;; random.uniform(b=<const>, a=<const>)
        random.triangular(high=<const>) ;; random.choice(<sample>) ;; random.gauss(sigma=<const>)
        random.randrange(<whole>, <whole>, step=<small>) ;; sorted(<sample>, reverse=flag)[0]
        Fraction(numerator=<whole>, denominator=<whole>) ;; pow(<whole>, 2, mod=<whole>)
    """,
    statistic="mean ;; median ;; stdev ;; pstdev ;; variance ;; harmonic_mean ;; geometric_mean",
    test="""
        money <order> <small> ;; bool(money) ;; bool(span) ;; span <order> <duration>
        math.isclose(<var>, <const>, abs_tol=<const>) ;; span.days <order> 0
    """,
    probe="""
        1 / (<amount>) ;; (<amount>).sqrt() ;; (<amount>).ln() ;; span / (<period>) ;; 1 / <num>
        span // <atom> ;; span % (<period>) ;; 5 % (<amount>) ;; math.sqrt(<num>) ;; int(<num>)
    """,
    simple="money = <amount> ;; span = <period> ;; <var> = <num>",
)

THEMES = {"annotated": _ANNOTATED, "records": _RECORDS, "tables": _TABLES, "standard": _STANDARD}
