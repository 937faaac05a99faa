"""Themes of NumPy's element types and of its optional arguments, by position and by name."""

from soundness.grammar import rules

_DTYPES = rules(
    parameters="t0: NDArray[<stored>]",
    setup="t = t0 ;; u = <made>",
    stored="np.float32 ;; np.float16 ;; np.uint8 ;; np.int8 ;; np.int16 ;; np.float64 ;; np.bool_",
    eltype="""
        <stored> ;; <stored> ;; <stored> ;; int ;; float ;; complex ;; "f4" ;; "uint8" ;; t.dtype
        np.int32 ;; np.uint16 ;; np.dtype("float16")
    """,
    scalar="0 ;; 1 ;; 1 ;; 2 ;; 100 ;; 127 ;; 0.5 ;; -1 ;; 1e-8 ;; 1e-12 ;; 1e-50 ;; 1.0 ;; 1e5",
    made="""
        np.ones(2, <eltype>) ;; np.full(2, <scalar>, dtype=<eltype>) ;; np.full_like(t, <scalar>)
        np.array([<scalar>, <scalar>], <eltype>) ;; np.ones_like(t, dtype=<eltype>) ;; np.abs(t)
        np.arange(1, 3, dtype=<eltype>) ;; t.astype(<eltype>) ;; np.ones_like(t)
        np.linspace(<scalar>, 1, 2, dtype=<eltype>) ;; <stored>(<scalar>) ;; np.full(2, np.nan)
        np.full_like(t, np.inf, dtype=float)
    """,
    typedvar="t ;; u ;; u",
    term="<typedvar> ;; <typedvar> ;; <typedvar> ;; <made> ;; <formula>",
    formula="""
        (<term> <arithmetic> <scalar>) ;; (<term> <arithmetic> <term>) ;; (<scalar> - <term>)
        (np.abs(<term>) + <scalar>) ;; (<typedvar1> * <typedvar1>) ;; (<term> ** 2) ;; (-<term>)
        <term>.astype(<eltype>) ;; np.asarray(<term>, dtype=<eltype>) ;; np.exp(<term>)
        np.clip(<term>, <scalar1>, 1 - <scalar1>) ;; np.maximum(<term>, <scalar>) ;; abs(<term>)
        np.square(<term>) ;; <term>.sum(dtype=<eltype>) ;; np.cumsum(<term>, 0, <eltype>)
        np.add(<term>, <scalar>, dtype=<eltype>) ;; np.where(<typedvar1> > 0, <typedvar1>, <scalar>)
        <typedvar1>[<typedvar1> <order> <scalar>] ;; <term>.max() ;; <term>.mean() ;; <term>[0]
        np.diff(np.sort(<term>)) ;; <stored>(<term>) ;; <term>.view(<stored>) ;; (<term> @ <term>)
    """,
    num="float(<term>.max()) ;; <typedvar>.item(0)",
    test="(<typedvar> <order> <scalar>).all() ;; <typedvar>.min() <order> <scalar>",
    inspected="<typedvar> ;; <formula> ;; <formula>",
    probe="""
        np.sqrt(<inspected>) ;; np.log(<inspected>) ;; 1 / <inspected> ;; np.arccos(<inspected>)
        np.log(1 - <inspected>) ;; np.log1p(<inspected>) ;; np.sqrt(<inspected>) ;; 1 // <inspected>
    """,
    simple="""
        <typedvar> = <formula> ;; u = <formula> ;; u = <made> ;; u <arithmetic>= <scalar>
        u[0] = <scalar> ;; <typedvar1>[<typedvar1> <order> 0] = <scalar> ;; u[:] = <formula>
        np.maximum(u, <scalar>, out=u, casting="unsafe") ;; u.fill(<scalar>)
        assert (<typedvar> <order> <scalar>).all()
    """,
)

_KEYWORDS = rules(
    parameters="k0: np.ndarray",
    setup="rng = np.random.default_rng(0) ;; k = k0 ;; w = <signed>",
    bound="0 ;; 0 ;; 1 ;; 1 ;; 2 ;; -1 ;; 0.5 ;; -2.0",
    count="0 ;; 1 ;; 2 ;; 2 ;; 3",
    signed="np.ones(2) ;; np.abs(k) ;; np.array([1.0, <bound>]) ;; (np.abs(k) + 1) ;; np.exp(k)",
    data="k ;; w ;; w ;; <signed> ;; <signed>",
    reducer="sum ;; prod ;; max ;; min ;; mean ;; std ;; var",
    extra="""
        axis=0 ;; 0 ;; axis=None ;; keepdims=True ;; initial=<bound> ;; where=<data> > 1 ;; ddof=1
        dtype=int ;; 0, int ;; initial=<bound>, where=<data> > <bound> ;; out=np.zeros(())
        axis=()
        **{"initial": <bound>} ;; ddof=<count> ;; 0, None, None, <count>
    """,
    call="""
        np.<reducer>(<data>, <extra>) ;; <data>.<reducer>(<extra>) ;; np.<reducer>(a=<data>)
        np.nan<reducer>(<data>, <extra>) ;; np.average(<data>, None, <data>) ;; <draw> ;; <draw>
        np.average(<data>, weights=<data>) ;; np.clip(<data>, a_max=<bound>, a_min=<bound>)
        <data>.clip(max=<bound>) ;; <data>.clip(min=<bound>) ;; np.clip(<data>, None, <bound>)
        np.linspace(<bound>, <bound>, <count>, endpoint=flag) ;; np.linspace(stop=1, start=<bound>)
        np.linspace(<bound>, <bound>, <count>, False) ;; np.arange(<bound>, 3, step=<bound>)
        np.arange(stop=<count>) ;; np.logspace(0, 1, <count>, base=<bound>) ;; np.eye(2, k=<small>)
        np.linalg.norm(<data>, ord=<bound>) ;; np.round(<data>, decimals=<small>)
        np.pad(<data>, 1, constant_values=<bound>) ;; np.diff(<data>, prepend=<bound>)
        np.nan_to_num(<data>, nan=<bound>, posinf=<bound>) ;; np.full(fill_value=<bound>, shape=2)
        np.exp(<data>, where=<data> > 1, out=np.zeros(2)) ;; np.percentile(<data>, q=<bound>)
        np.interp(<data>, [0, 1], [1, 2], left=<bound>) ;; np.bincount([0, 1], weights=<data>)
        np.unique(<data>, return_counts=True)[<count>] ;; np.median(<data>, axis=0)
        np.append(<data>, values=<bound>) ;; np.histogram([1, 2], 2, weights=<data>)[0]
        np.count_nonzero(<data>, keepdims=True) ;; np.ptp(<data>, axis=0) ;; np.tril(<data>, k=0)
    """,
    draw="""
        <source>.uniform(high=<bound>) ;; <source>.uniform(low=<bound>, size=2)
        rng.random(size=2)
        rng.integers(<count>, size=3) ;; rng.integers(<small>, high=<count>, endpoint=flag)
        np.random.randint(low=<count>) ;; <source>.normal(scale=<bound>) ;; <source>.poisson(lam=1)
        <source>.exponential(scale=<bound>, size=<count>) ;; <source>.choice(<data>, size=<count>)
        <source>.uniform(<bound>, <bound>, <count>) ;; <source>.binomial(p=0.5, n=<count>)
    """,
    source="rng ;; np.random",
    num="float(np.max(<call>))",
    test="(<data> <order> <bound>).all() ;; <data>.size <order> <count> ;; len(k) <order> <count>",
    outcome="w ;; <call> ;; <call> ;; <call>",
    probe="""
        np.sqrt(<outcome>) ;; np.log(<outcome>) ;; 1 / <outcome> ;; np.arccos(<outcome>)
        np.sqrt(-<outcome>) ;; np.sqrt(<outcome>) ;; np.log(1 - <outcome>)
    """,
    simple="w = <call> ;; w = <signed> ;; k = <call> ;; <call>",
)

THEMES = {"dtypes": _DTYPES, "keywords": _KEYWORDS}
