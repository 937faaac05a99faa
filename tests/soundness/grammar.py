"""The templates that programs are made from. `<name>` is a hole; `<body>` is a loop's block.

Every variable is bound from the start and keeps its sort, so that most runs get far. There are few
variables and constants, so that guards, stores and probes often speak of the same value.
"""


def _each(text):
    """Templates parted by `;;` or by line ends. In one, `$` starts a line and `$$` indents it."""
    templates = [part.strip() for line in text.splitlines() for part in line.split(";;")]
    return [
        template.replace(" $$$ ", "\n        ").replace(" $$ ", "\n    ").replace(" $ ", "\n")
        for template in templates
        if template
    ]


def rules(**texts):
    return {symbol: _each(text) for symbol, text in texts.items()}


LEAVES = {
    "num": "atom", "int": "whole", "cond": "test", "list": "listvar", "arr": "arrvar",
    "term": "typedvar",
}  # fmt: skip
"""What a symbol becomes when an expression is deep enough."""

CORE = rules(
    # An annotation also binds what is assigned later, so the parameters are copied.
    parameters="x0<type>, y0<type>, i0: <inttype>, flag0: bool",
    setup="x = x0 ;; y = y0 ;; i = i0 ;; flag = flag0 ;; z = <const> ;; j = <small>",
    type="""
        : float ;; : float ;; : float ;; : int ;; : Fraction ;; : PositiveReal ;; : Probability
        : NonNegativeReal ;; : NonZeroReal ;; : Natural ;; <nothing> ;; <nothing>
    """,
    inttype="int ;; int ;; Natural ;; PositiveInteger",
    var="x ;; y ;; z ;; z",
    intvar="i ;; j",
    small="0 ;; 0 ;; 1 ;; 1 ;; 2 ;; 3 ;; (-1)",
    const="""
        <small> ;; <small> ;; <small> ;; <small> ;; 0.0 ;; 1.0 ;; 0.5 ;; (-0.5) ;; 2.0 ;; (-1.0)
        <small> ;; <extreme>
    """,
    extreme="1e-200 ;; 5e-324 ;; 1e200 ;; math.inf ;; math.nan ;; 2**53 ;; Fraction(1, 3) ;; -0.0",
    atom="<var> ;; <var> ;; <var> ;; <var> ;; <intvar> ;; <const> ;; <const>",
    whole="<intvar> ;; <intvar> ;; <small>",
    order="< ;; <= ;; > ;; >= ;; > ;; >= ;; == ;; !=",
    arithmetic="+ ;; + ;; - ;; - ;; * ;; * ;; / ;; // ;; %",
    num="""
        (<num> <arithmetic> <num>) ;; (<num> <arithmetic> <num>) ;; (<var> <arithmetic> <const>)
        (<var> - <var>) ;; (<num1> * <num1>) ;; (<num> * <var1> * <var1>) ;; (-<num>) ;; <int>
        (<num> ** <const>) ;; (<const> ** <num>) ;; abs(<num>) ;; (abs(<num>) + <const>)
        max(<num>, <num>) ;; min(<num>, <num>) ;; max(<const>, min(<num>, <const>))
        float(<num>) ;; round(<num>, <small>) ;; <function>(<num>) ;; <function>(<num>)
        <binary>(<num>, <num>) ;; divmod(<num>, <num>)[1] ;; random.random()
        (<num> if <cond> else <num>) ;; (<num> or <num>) ;; (<num> and <num>)
    """,
    function="""
        math.sqrt ;; math.exp ;; math.log ;; math.log1p ;; math.sin ;; math.cos ;; math.tanh
        math.atan ;; math.acos ;; math.fabs ;; math.expm1 ;; math.cosh ;; srfi94.real_sqrt
        srfi94.real_exp ;; srfi94.real_ln ;; srfi94.real_cos ;; srfi94.abs ;; Fraction
    """,
    binary="""
        math.hypot ;; math.copysign ;; math.fmod ;; math.pow ;; math.atan2 ;; srfi94.mod
        srfi94.quo ;; srfi94.rem ;; srfi94.real_expt ;; random.uniform ;; operator.truediv
    """,
    int="""
        (<int> + <int>) ;; (<int> - <int>) ;; (<int> * <int>) ;; (<int> // <int>) ;; abs(<int>)
        (<int> % <int>) ;; (<int> >> <int>) ;; (<int> << <small>) ;; (<int> & <int>) ;; (~<int>)
        (<int> | <int>) ;; max(<int>, <int>) ;; int(<num>) ;; round(<num>) ;; math.floor(<num>)
        math.ceil(<num>) ;; math.isqrt(<int>) ;; math.gcd(<int>, <int>) ;; (<cond>)
        srfi94.modulo(<int>, <int>) ;; srfi94.quotient(<int>, <int>) ;; (<intvar> + 1)
    """,
    test="""
        <atom> <order> <const> ;; <var> <order> <small> ;; <var> <order> 0 ;; <var> <order> <var>
        <intvar> <order> <whole> ;; flag ;; bool(<var>)
    """,
    cond="""
        <num> <order> <const> ;; <num> <order> <const> ;; <num> <order> <num> ;; (not <cond>)
        <const> <order> <num> <order> <atom> ;; (<cond> and <cond>) ;; (<cond> or <cond>)
        (not <num>) ;; math.isnan(<num>) ;; math.isfinite(<num>) ;; math.isinf(<num>)
        isinstance(<var>, <class>) ;; <var> in (<const>, <const>) ;; <var> not in [0, <const>]
        <var1> == <var1> ;; ((<test>) & (<test>)) ;; ((<test>) | (<test>)) ;; bool(<test>) is True
        (<test>) == (<test>) ;; <intvar> in range(<int>)
    """,
    subject="<var> ;; <var> ;; <var> ;; <intvar> ;; <num> ;; (<var> - <atom>) ;; (-<var>)",
    probe="""
        1 / <subject> ;; 1 / <subject> ;; 1 / (<subject> - <small>) ;; math.sqrt(<subject>)
        math.sqrt(<subject>) ;; math.log(<subject>) ;; math.acos(<subject>) ;; <subject> ** 0.5
        srfi94.real_sqrt(<subject>) ;; math.atanh(<subject>) ;; math.isqrt(<subject>)
        srfi94.real_sin(<subject>) ;; math.acosh(<subject>) ;; <subject> ** -1 ;; 1 % <subject>
    """,
    exit="return ;; return <num> ;; raise KeyError",
    simple="""
        <var> = <num> ;; <var> = <num> ;; <var> = <num> ;; <var> = <const> ;; <intvar> = <int>
        <var> <arithmetic>= <num> ;; <var> <arithmetic>= <const> ;; <intvar> += <small>
        <intvar> -= 1 ;; <var>, <var> = <num>, <num> ;; flag = <cond> ;; assert <cond>
        if <cond>: $$ <exit> ;; if <cond>: $$ <exit> ;; if <test>: $$ <var> = <const>
        if <var1> <order> <const1>: $$ <var1> = <const1>
    """,
    compound="""
        if <cond>: $$ <block> ;; if <cond>: $$ <block> $ else: $$ <block>
        if <cond>: $$ <block> $ elif <cond>: $$ <block> ;; if <num>: $$ <block>
        if (<var> := <num>) <order> <const>: $$ <block>
        if <test1>: $$ <simple> $ <simple> $ if <test1>: $$ <block>
        for <intvar> in <range>: $$ <body> ;; for _ in <range>: $$ <body> $ else: $$ <block>
        while <cond>: $$ <body> $$ if random.random() < 0.3: $$$ break
        while <intvar1> < 3: $$ <intvar1> += 1 $$ <body> $ else: $$ <block>
        for <var> in (<num>, <num>): $$ <body>
    """,
    range="""
        range(<int>) ;; range(<int>, <int>) ;; range(3) ;; range(<int>, <int>, <small>)
        range(<whole>, 0, -1) ;; reversed(range(<whole>))
    """,
)
CORE["nothing"] = [""]
CORE["class"] = ["int", "float", "(int, float)", "Fraction", "bool"]

NARROW = rules(
    var="x ;; x ;; x ;; z",
    const="0 ;; 0 ;; <small> ;; 0.5",
    simple="""
        <var> = <num> ;; <var> = <const> ;; <var> += <small> ;; <intvar> = <int> ;; flag = <cond>
        if <cond>: $$ <exit> ;; if <test>: $$ <var> = <num> ;; if <test>: $$ <var> = <const>
    """,
    num="<atom> ;; (<var> + <small>) ;; (<var> - <var>) ;; (-<var>) ;; (<atom> if <test> else 1)",
    int="<whole> ;; (<intvar> + 1) ;; (<intvar> - <intvar>)",
    cond="<test> ;; (not <test>) ;; (<test> and <test>) ;; (<test> or <test>)",
    subject="<var> ;; <var> ;; <intvar> ;; (<var> - <atom>)",
    probe="1 / <subject> ;; math.sqrt(<subject>) ;; math.sqrt(-<subject>) ;; math.log(<subject>)",
)
"""Takes the place of the core's arithmetic, so that verdicts hang on the flow alone."""

_CONTROL = rules(
    compound="""
        try: $$ <block> $ except Exception: $$ <block> ;; try: $$ <block> $ finally: $$ <block>
        try: $$ <block> $ except KeyError: $$ <block> $ else: $$ <block> $ finally: $$ <simple>
        with suppress(Exception): $$ <block> ;; with nullcontext(<num>) as <var>: $$ <block>
        match <num>: $$ case 0: $$$ <block> $$ case 1 | -1: $$$ <block> $$ case _: $$$ <block>
        match <var>: $$ case int(<var>) if <cond>: $$$ <block> $$ case float(): $$$ <block>
        match <num>, <num>: $$ case (0, <var>): $$$ <block> $$ case (<var>, _): $$$ <block>
        while True: $$ <body> $$ if <cond>: $$$ break
    """,
)

_LISTS = rules(
    parameters="xs: list[<element>]",
    setup="ys = <first>",
    element="float ;; float ;; int ;; PositiveReal",
    first="[] ;; [<const>] ;; [<const>, <const>] ;; [<var>, 1] ;; list(xs)",
    # Only `ys` is added to, so that the annotation of `xs` stays true.
    listvar="xs ;; ys ;; ys",
    list="""
        [<num>, <num>] ;; [] ;; (<list> + <list>) ;; (<list> * <whole>) ;; <list>[<whole>:]
        <list>[:<whole>] ;; <list>[<small>:<small>] ;; <list>[::-1] ;; sorted(<list>)
        <list>.copy() ;; [*<list>, <num>] ;; [<item> for v in <list>] ;; list(set(<list>))
        [<item> for v in <list> if <filter>] ;; [<item> for v in <range>] ;; (<list> or [<const>])
        [<item> for v in <list> for _ in <list>] ;; (<list> if <cond> else <list>)
    """,
    iterator="""
        iter(<listvar>) ;; reversed(<listvar>) ;; (<item> for v in <listvar>) ;; map(abs, <listvar>)
    """,
    item="v ;; abs(v) ;; v * v ;; v + <atom> ;; v - <atom> ;; 1 / v ;; math.sqrt(v) ;; <num>",
    filter="v ;; v <order> <const> ;; v <order> <atom> ;; <cond>",
    num="""
        <list>[<whole>] ;; <listvar>[0] ;; <listvar>[-1] ;; sum(<list>) ;; max(<list>)
        min(<list>) ;; min(<list>, default=<const>) ;; sum(<item> for v in <list>) ;; ys.pop()
        math.fsum(<list>) ;; math.prod(<list>) ;; statistics.mean(<list>) ;; len(<list>)
        (max(<listvar1>) - min(<listvar1>)) ;; <list>.count(<const>)
    """,
    cond="""
        bool(<listvar>) ;; (not <listvar>) ;; len(<listvar>) <order> <whole> ;; <var> in <list>
        all(<filter> for v in <listvar>) ;; any(<filter> for v in <listvar>) ;; all(<listvar>)
        any(<listvar>) ;; <listvar> == [] ;; min(<listvar>) > 0 ;; <listvar>[0] <order> <const>
    """,
    subject="""
        len(<listvar>) ;; len(<listvar>) ;; <listvar>[0] ;; <listvar>[-1] ;; sum(<listvar>)
        min(<listvar>) ;; max(<listvar>) ;; (len(<listvar>) - <whole>)
    """,
    simple="""
        ys.append(<num>) ;; ys.append(<const>) ;; <listvar>.pop() ;; <listvar>.clear()
        ys.extend(<list>) ;; ys += <list> ;; ys[<small>] = <num> ;; ys[<small>] -= <atom>
        del <listvar>[<small>] ;; <listvar>.sort() ;; <listvar>.reverse() ;; ys = list(<list>)
        ys.insert(0, <num>) ;; ys[:] = <list> ;; <var>, *ys = <list> ;; ys *= <small>
        alias = <listvar> $ <simple> $ alias.clear() ;; alias = ys $ alias.append(<const>)
        drop = <listvar>.pop $ <simple> $ drop() ;; ys = list(<iterator>)
        items = <iterator> $ <simple> $ <var> = sum(items) $ ys = [*items]
        [ys][0].append(<const>) ;; (xs if flag else ys).pop() ;; <var>, <var> = <list>
    """,
    compound="""
        for <var> in <list>: $$ <body> ;; for <intvar>, <var> in enumerate(<list>): $$ <body>
        for <var>, <var> in zip(<list>, <list>): $$ <body> ;; if <listvar>: $$ <block>
        for <intvar> in range(len(<listvar>)): $$ <body>
        while <listvar1>: $$ <listvar1>.pop() $$ <body>
        for <var> in <iterator>: $$ <body>
    """,
)

_MAPPINGS = rules(
    setup="d = <dict> ;; e = <other> ;; s = <set>",
    dict="{} ;; {0: <const>} ;; {0: <const>, 1: <var>} ;; {k: <const> for k in range(i % 3)}",
    other="d ;; d.copy() ;; <dict> ;; {**d}",
    set="set() ;; {<const>} ;; {<var>, <const>}",
    dictvar="d ;; d ;; e",
    num="""
        <dictvar>[<whole>] ;; <dictvar>.get(<whole>, <const>) ;; sum(<dictvar>.values()) ;; max(s)
        len(<dictvar>) ;; len(s) ;; <dictvar>.pop(<whole>, <const>) ;; len(s <setop> <set>)
        <dictvar>.setdefault(<whole>, <const>)
    """,
    setop="| ;; & ;; - ;; ^",
    cond="<whole> in <dictvar> ;; bool(<dictvar>) ;; <var> in s ;; bool(s) ;; d[0] <order> <const>",
    subject="""
        len(<dictvar>) ;; len(s) ;; <dictvar>[0] ;; <dictvar>[<whole>] ;; d.get(0, 1) ;; min(s)
        min(<dictvar>.values())
    """,
    simple="""
        <dictvar>[<whole>] = <num> ;; <dictvar>[0] = <const> ;; <dictvar>[<whole>] -= <atom>
        del <dictvar>[<whole>] ;; <dictvar>.clear() ;; <dictvar>.update(<dict>) ;; e = <other>
        <dictvar> |= <dict> ;; s.add(<num>) ;; s.discard(<atom>) ;; s.pop() ;; s <setop>= <set>
        s = s <setop> <set> ;; s.update(<dictvar>.values()) ;; d = <dict>
    """,
    compound="""
        for <intvar>, <var> in <dictvar>.items(): $$ <body> ;; for <var> in s: $$ <body>
        for <var> in <dictvar>.values(): $$ <body> ;; if <dictvar>: $$ <block>
    """,
)

_CALLS = rules(
    top="""
        LIMIT = <const> ;; total = <const>
        def helper(u, w=<const>): $$ if <check>: $$$ return <pure> $$ return <pure>
        def clamp(u, low=0, *, high=1): $$ return max(low, min(u, high))
        def down(n, u): $$ if not 0 < n < 5: $$$ return <const> $$ return <recursion>
        def bump(u): $$ global total $$ total = total <arithmetic> u $$ return <const>
        def refined(u: <refinement>): $$ return <single>
        def first(*us): $$ return us[0]
    """,
    setup="""
        global total
        def inner(u): $$ return <closed>
        def change(u): $$ nonlocal <var1> $$ <var1> = <closed> $$ return u
        later = lambda u: <closed>
    """,
    refinement="PositiveReal ;; NonNegativeReal ;; Probability ;; NonZeroReal ;; Natural",
    check="u <order> <const> ;; u <order> w ;; not w",
    recursion="down(n - 1, u) <arithmetic> <step> ;; down(n - 1, <single>)",
    step="u ;; n ;; <const>",
    single="1 / u ;; math.sqrt(u) ;; u ;; math.log(u)",
    pure="<single> ;; u - w ;; w / (u - <const>) ;; abs(u) + w ;; <const> ;; math.acos(w) ;; u * w",
    closed="u ;; u <arithmetic> <var> ;; math.sqrt(<var>) ;; 1 / <var> ;; <const> ;; <var>",
    num="""
        helper(<num>) ;; helper(<num>, <num>) ;; helper(w=<num>, u=<num>) ;; clamp(<num>)
        clamp(<num>, <const>, high=<atom>) ;; down(<whole>, <atom>) ;; bump(<atom>) ;; total
        LIMIT ;; refined(<num>) ;; first(<num>, <num>) ;; helper(*[<num>, <num>]) ;; inner(<num>)
        change(<num>) ;; later(<num>) ;; helper(<num>, **{"w": <num>}) ;; max(map(change, [<atom>]))
    """,
    test="total <order> <const>",
    subject="total ;; <var> ;; <num>",
    simple="total = <num> ;; bump(<num>) ;; change(<num>) ;; <var> = <num>",
)

_CLASSES = rules(
    top="""
        class Box: $$ scale = <const> $$ <methods>
        class Heir(Box): $$ def size(self): $$$ return <own>
        @dataclass $ class Point: $$ n: float $$ m: float = <const>
    """,
    methods="<init> $ <move> $ <size> $ <property>",
    init="def __init__(self, u=<const>): $$ self.n = <given> $$ self.m = <const>",
    move="def move(self, u): $$ if <state>: $$$ <store> $$ <store> $$ return <own>",
    size="def size(self): $$ return <own>",
    property="@property $ def ratio(self): $$ return <own>",
    given="u ;; abs(u) ;; max(1, u) ;; <const> ;; <const>",
    state="self.<field> <order> <const> ;; u <order> <const> ;; self.size()",
    store="self.<field> = <given> ;; self.<field> += <const> ;; self.m *= <const> ;; pass",
    own="""
        self.<field> ;; 1 / self.<field> ;; math.sqrt(self.<field>) ;; self.n - self.m ;; <const>
        self.scale * self.<field> ;; math.log(self.m)
    """,
    field="n ;; m",
    setup="o = <new> ;; p = <second> ;; q = Point(float(i))",
    new="Box(<atom>) ;; Box() ;; Heir(<atom>) ;; (Box if flag else Heir)(<atom>)",
    second="o ;; <new> ;; (o if flag else <new>) ;; [o][0]",
    object="o ;; o ;; p",
    num="""
        <object>.<field> ;; <object>.<field> ;; <object>.size() ;; <object>.ratio ;; q.<field>
        <object>.move(<num>) ;; <object>.scale
    """,
    test="<object>.<field> <order> <const> ;; q.<field> <order> <const>",
    subject="<object>.<field> ;; <object>.<field> ;; <object>.size() ;; q.<field>",
    simple="""
        <object>.move(<num>) ;; <object>.move(<const>) ;; <object>.n = <num> ;; o, p = p, o
        <object>.n -= <atom> ;; p = <second> ;; o = <new> ;; q.n = float(<num>)
        q = Point(m=float(<num>), n=1.0)
    """,
    compound="for p in (o, <new>): $$ <body>",
)

_ARRAYS = rules(
    parameters="a0: np.ndarray, b0: np.ndarray",
    setup="a = a0 ;; b = b0 ;; c = <fresh>",
    fresh="np.ones(2) ;; np.zeros(2) ;; np.abs(a) ;; np.full(2, <plain>) ;; a[:] ;; np.arange(2)",
    plain="0 ;; 1 ;; 0.0 ;; 1.0 ;; 0.5 ;; -1.0 ;; 2 ;; 1e-200",
    arrvar="a ;; a ;; b ;; c ;; c",
    operand="<arr> ;; <plain> ;; <plain>",
    arr="""
        (<arr> <arithmetic> <operand>) ;; (<arr> <arithmetic> <operand>) ;; (-<arr>) ;; <fresh>
        (<arr1> * <arr1>) ;; <ufunc>(<arr>) ;; <ufunc>(<arr>) ;; np.maximum(<arr>, <operand>)
        np.minimum(<arr>, <operand>) ;; np.clip(<arr>, <plain>, <plain>) ;; <arr>.copy()
        np.where(<mask>, <operand>, <operand>) ;; <view> ;; <view> ;; <arrvar>[<mask>]
        <arrvar1>[<arrvar1> <order> <plain>] ;; <arr>.astype(<dtype>) ;; np.cumsum(<arr>)
        np.divide(1.0, <arr1>, out=np.ones(2), where=<arr1> <order> <plain>) ;; np.sort(<arr>)
        np.sqrt(<arr>, out=np.zeros(2), where=<mask>) ;; (<arr> ** <plain>)
    """,
    view="""
        <arrvar>[:] ;; <arrvar>[::-1] ;; <arrvar>.T ;; <arrvar>.reshape(-1) ;; <arrvar>.ravel()
        np.asarray(<arrvar>) ;; <arrvar>.view() ;; <arrvar>[:1] ;; <arrvar>.real
    """,
    dtype="int ;; float ;; np.float32 ;; bool",
    ufunc="""
        np.abs ;; np.abs ;; np.exp ;; np.square ;; np.sqrt ;; np.log ;; np.sin ;; np.sign
        np.floor ;; np.tanh ;; np.negative ;; np.nan_to_num
    """,
    mask="""
        (<arrvar> <order> <plain>) ;; (<arrvar> <order> 0) ;; (<arr> <order> <operand>)
        np.isfinite(<arrvar>) ;; (~(<arrvar> <order> <plain>)) ;; np.isnan(<arrvar>)
        ((<arrvar> <order> <plain>) <connective> (<arrvar> <order> <plain>))
    """,
    connective="& ;; |",
    reduction="sum ;; max ;; min ;; mean ;; prod ;; std",
    num="""
        float(<arr>.<reduction>()) ;; float(<arr>[0]) ;; float(np.linalg.norm(<arr>))
        float(np.dot(<arr>, <arr>)) ;; <arr>.size ;; len(<arr>)
    """,
    cond="""
        <mask>.all() ;; <mask>.any() ;; np.all(<mask>) ;; (not np.any(<mask>))
        <arrvar>.<reduction>() <order> <plain> ;; <arrvar>[0] <order> <plain>
    """,
    elements="<arrvar> ;; <arrvar> ;; <arr> ;; <arrvar>[0] ;; <arrvar>.<reduction>()",
    probe="""
        np.sqrt(<elements>) ;; np.log(<elements>) ;; 1 / <elements> ;; np.arccos(<elements>)
        np.sqrt(-<elements>) ;; <elements> ** 0.5 ;; np.sqrt(<elements>) ;; 1 / <elements>
    """,
    simple="""
        <arrvar> = <arr> ;; <arrvar> = <arr> ;; c = <view> ;; <arrvar> <arithmetic>= <operand>
        <arrvar>[<mask>] = <plain> ;; <arrvar1>[<arrvar1> <order> <plain>] = <plain>
        <arrvar>[0] = <plain> ;; <arrvar>[:] = <operand> ;; <view>[0] = <plain> ;; <arrvar>.sort()
        <arrvar>[<mask>] -= <plain> ;; <arrvar>[:1] -= <plain> ;; <arrvar>.fill(<plain>)
        <ufunc>(<arr>, out=<arrvar>) ;; np.subtract(<arr>, <plain>, <arrvar>)
        np.negative(<arr>, out=<arrvar>, where=<mask>) ;; np.copyto(<arrvar>, <operand>)
        np.clip(<arr>, <plain>, None, out=<arrvar>) ;; assert (<arrvar> <order> <plain>).all()
    """,
    compound="""
        for <var> in <arr>.tolist(): $$ <body> ;; with np.errstate(over="warn"): $$ <block>
        for row in <arrvar>.reshape(1, -1): $$ row -= <plain> $$ <body>
    """,
)

THEMES = {
    "control": _CONTROL,
    "lists": _LISTS,
    "mappings": _MAPPINGS,
    "calls": _CALLS,
    "classes": _CLASSES,
    "arrays": _ARRAYS,
}
