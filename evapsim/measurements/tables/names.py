"""The names that people give to columns. Each is written as `key_of` reduces it."""

import re
import unicodedata
from enum import Enum
from functools import lru_cache


class Certainty(Enum):
    SPECIFIC = "means this quantity and no other"
    USUAL = "means this quantity unless its unit or a surer column says otherwise"
    WITH_UNIT = "means this quantity only together with a unit that fits"


def _on_the_glide(places: str) -> str:
    """Each word for a place on a blend's glide, before and after each word for its temperature."""
    forms = "t{0} {0}t tsat{0} {0}tsat tevap{0} {0}temp {0}temperature temperature{0} saturationtemperature{0} "
    forms += "{0}saturationtemperature"
    return " ".join(map(forms.format, places.split()))


_SPECIFIC = {
    "fluid": "fluid refrigerant workingfluid fluidname refrigerantname substance kaltemittel fluide fluido",
    "label": "label series dataset source author authors study",
    "run": "run runno runnumber runid test testno testnumber testid experiment",
    "diameter": "diameter diam dia innerdiameter internaldiameter insidediameter tubediameter tubeinnerdiameter "
    "innertubediameter pipediameter diameterinner tubeid bore di din dint dinner dtube durchmesser diametre diametro "
    "rootdiameter finrootdiameter",
    "mass_flux": "massflux massvelocity massfluxdensity massflowdensity massenstromdichte",
    "mass_flow": "massflow massflowrate massenstrom",
    "heat_flux": "heatflux wallheatflux heatfluxdensity qflux qwall warmestromdichte",
    "critical_heat_flux": "criticalheatflux chf qchf qcrit qcritical dryoutheatflux burnoutheatflux",
    "pressure": "pressure press pres psat saturationpressure satpressure evaporatingpressure evaporationpressure "
    "pevap systempressure druck pression presion pressao",
    "reduced_pressure": "reducedpressure preduced pstar p/pc p/pcrit p/pcr",
    "saturation_temperature": "saturationtemperature saturationtemp sattemperature sattemp tempsat temperaturesat tsat "
    "tsaturation evaporatingtemperature evaporationtemperature evaptemp tevap thetasat sattigungstemperatur",
    "dew_temperature": _on_the_glide("dew dewpoint") + " dewpoint",
    "bubble_temperature": _on_the_glide("bub bubble bubblepoint") + " bubblepoint",
    "mid_glide_temperature": _on_the_glide("mid midglide midpoint"),
    "equilibrium_temperature": _on_the_glide("eq equilibrium"),
    "quality": "quality vaporquality vapourquality steamquality massquality equilibriumquality thermodynamicquality "
    "drynessfraction dryness vapormassfraction vapourmassfraction xeq dampfgehalt",
    "twist_ratio": "twistratio tapetwistratio twistedtaperatio twist",
    "tape_thickness": "tapethickness twistedtapethickness thicknesstape insertthickness ttape deltatape",
    "fin_count": "fincount fins numberoffins nooffins finnumber nfin nfins numberofmicrofins microfincount "
    "numberofgrooves groovecount",
    "fin_height": "finheight microfinheight heightoffins ribheight groovedepth",
    "helix_angle": "helixangle helicalangle spiralangle finhelixangle microfinhelixangle",
    "apex_angle": "apexangle finapexangle fintipangle microfinapexangle",
    "fin_tip_width": "fintipwidth tipwidth fintipthickness microfintipwidth",
    "inclination": "inclination inclinationangle tubeinclination tilt tiltangle",
    "roughness": "roughness surfaceroughness wallroughness",
    "htc": "htc heattransfercoefficient heattransfercoeff heattransfercoef boilingheattransfercoefficient "
    "flowboilingheattransfercoefficient warmeubergangskoeffizient",
    "friction_gradient": "frictiongradient frictionalgradient frictionalpressuregradient frictionpressuregradient "
    "pressuregradient frictionalpressuredropgradient pressuredropgradient",
    "length": "length heatedlength tubelength lheated",
    "inlet_temperature": "inlettemperature inlettemp temperatureinlet temperaturein tempin tin tinlet inlett",
    "inlet_subcooling_enthalpy": "inletsubcoolingenthalpy subcoolingenthalpy dhsub deltahsub dhin deltahin "
    "dhsubin deltahsubin",
    "inlet_subcooling": "dtsub deltatsub dtsubin deltatsubin",
    "inlet_quality": "inletquality inletvaporquality inletvapourquality qualityin qualityinlet xin xinlet inletx",
    "outlet_quality": "outletquality outletvaporquality outletvapourquality exitquality qualityout qualityoutlet xout "
    "xoutlet xexit outletx",
    "dryout_position": "dryoutposition dryoutlocation dryoutlength zdryout zdo zchf",
    "position": "position axialposition axiallocation axialdistance",
    "wall_temperature": "walltemperature walltemp innerwalltemperature twall twallinner twallin wallt twi",
    "htc_relative_uncertainty": "htcrelativeuncertainty",
    "friction_gradient_relative_uncertainty": "frictiongradientrelativeuncertainty",
    "relative_uncertainty": "relativeuncertainty",
}
_CHINESE = {
    "fluid": "工质 制冷剂 冷媒 流体",
    "label": "文章 文献 作者 来源",
    "run": "工况 工况号 实验编号",
    "diameter": "管径 内径 管内径 管子内径 直径 齿根直径",
    "mass_flux": "质量流速 质量通量 质量流密度 质流密度",
    "heat_flux": "热流密度 热通量",
    "critical_heat_flux": "临界热流密度",
    "pressure": "压力 压强 饱和压力 蒸发压力 绝对压力",
    "reduced_pressure": "对比压力",
    "saturation_temperature": "饱和温度 蒸发温度",
    "dew_temperature": "露点 露点温度",
    "bubble_temperature": "泡点 泡点温度",
    "quality": "干度 蒸气干度 蒸汽干度 质量含气率",
    "twist_ratio": "扭率 扭曲比 扭曲率 扭转比 扭比 扭带扭率",
    "tape_thickness": "扭带厚度",
    "fin_count": "齿数 肋数 翅片数 螺纹数",
    "fin_height": "齿高 肋高 翅高 翅片高度",
    "helix_angle": "螺旋角",
    "apex_angle": "齿顶角 顶角",
    "fin_tip_width": "齿顶宽",
    "inclination": "倾角 倾斜角 倾斜角度",
    "roughness": "粗糙度 表面粗糙度",
    "htc": "表面传热系数 传热系数 换热系数 沸腾换热系数 沸腾传热系数 对流换热系数",
    "friction_gradient": "压降梯度 压力梯度 摩擦压降梯度 摩擦压力梯度",
    "length": "管长 管子长度 长度 加热长度",
    "inlet_temperature": "入口温度 进口温度",
    "inlet_quality": "入口干度 进口干度",
    "outlet_quality": "出口干度",
    "dryout_position": "干涸位置",
    "position": "位置 轴向位置",
    "wall_temperature": "壁温 内壁温 壁面温度 内壁温度",
}
_USUAL = {
    "label": "reference",
    "diameter": "d",
    "mass_flux": "g",
    "mass_flow": "mdot",
    "heat_flux": "q qdot",
    "pressure": "p",
    "reduced_pressure": "pr pred",
    "quality": "x xv xe xdot",
    "twist_ratio": "y tr h/d",
    "fin_count": "nf",
    "htc": "h alpha",
    "length": "l lh",
    "position": "z",
    "wall_temperature": "tw",
}


def _uncertainties(symbols: str) -> str:
    """Each symbol with each mark of an uncertainty, before it and after it."""
    marks = "uncertainty unc u err sigma std sd plusminus"
    names = (f"{key}{symbol} {symbol}{key}" for symbol in symbols.split() for key in marks.split())
    return " ".join([*names, *(f"uncertaintyof{symbol}" for symbol in symbols.split())])


_OF_HTC = _uncertainties("h htc alpha heattransfercoefficient") + " deltah deltaalpha"
_OF_GRADIENT = _uncertainties("dpdz dp/dz dpdl dp/dl dpdzfric frictiongradient pressuregradient")
_OF_DROP = _uncertainties("dp deltap pressuredrop")
_OF_ANY = "uncertainty unc plusminus 不确定度"
_WITH_UNIT = {
    "diameter": "id phi",
    "mass_flux": "m mdot flux massflow massflowrate 质量流量",
    "mass_flow": "m g w flowrate 质量流量 流量",
    "fin_height": "hf hfin ef efin",
    "heat_flux": "qw phi flux",
    "tape_thickness": "t delta thickness 厚度",
    "roughness": "eps epsilon",
    "htc": "hi alphai",
    "critical_heat_flux": "qc qcr",
    **dict.fromkeys(
        ("friction_gradient", "pressure_drop"),
        "dp deltap pressuredrop frictionalpressuredrop dpfric dpf deltapfric deltapf 压降 摩擦压降",
    ),
    "inlet_subcooling_enthalpy": "inletsubcooling subcooling",
    "inlet_subcooling": "inletsubcooling subcooling 过冷度 入口过冷度",
    "position": "distance location",
    "htc_uncertainty": f"{_OF_HTC} {_OF_ANY}",
    "friction_gradient_uncertainty": f"{_OF_GRADIENT} {_OF_DROP} {_OF_ANY}",
    "pressure_drop_uncertainty": _OF_DROP,
    "wall_temperature_uncertainty": _uncertainties("tw twall walltemperature"),
    "htc_relative_uncertainty": _OF_HTC,
    "friction_gradient_relative_uncertainty": f"{_OF_GRADIENT} {_OF_DROP}",
    "relative_uncertainty": _OF_ANY,
}
_GRADIENT = re.compile(
    r"(?:d|delta)p(?:{0})?/?(?:dz|dl|dx|deltaz|deltal|l)(?:{0})?".format("f|fr|fric|frict|friction|frictional")
)
_LONGEST_NAME = 60
_GREEK = {"α": "alpha", "δ": "delta", "∆": "delta", "ε": "epsilon", "θ": "theta", "φ": "phi", "ø": "d", "⌀": "d"}
_MARKS = str.maketrans(_GREEK | {"*": "star", "+": "plus", "±": "plusminus", "\u0307": "dot"})
_QUALIFIERS = "exp|expt|experimental|meas|measured|local|loc|avg|ave|average|mean|tp|two.?phase|abs|absolute"
_QUALIFIER = re.compile(
    rf"(?i)\((?:{_QUALIFIERS})\.?\)|(?<![a-z])(?:{_QUALIFIERS})(?![a-z])|(?<=[hx])(?:exp|tp|avg)(?![a-z])"
    r"|平均|局部|实测|(?:实验|测量)值"
)
_MEAN = re.compile(r"(?i)(?:(?<![a-z])|(?<=sat))(?:mean|avg|ave|average|local|loc)(?![a-z])|平均|局部")
_NOT_MEASURED = re.compile(
    r"(?i)(?<![a-z])(?:predict|pred\b|calc|model|correlat|simul|uncert|error|dev|std)|±|预测|计算|误差"
)


def _index() -> dict[str, dict[str, Certainty]]:
    index: dict[str, dict[str, Certainty]] = {}
    for certainty, names in (
        (Certainty.SPECIFIC, _SPECIFIC),
        (Certainty.SPECIFIC, _CHINESE),
        (Certainty.USUAL, _USUAL),
        (Certainty.WITH_UNIT, _WITH_UNIT),
    ):
        for quantity, keys in names.items():
            for key in keys.split():
                index.setdefault(key, {})[quantity] = certainty
    return index


_BY_KEY = _index()


def key_of(name: str) -> str:
    """A name in lower-case letters, digits and slashes alone, with Greek letters spelled out."""
    plain = unicodedata.normalize("NFKD", name).replace("+/-", "±").lower().translate(_MARKS)
    return re.sub(r"[^\w/]|_", "", plain).strip("/")


def without_qualifiers(header: str) -> str:
    """A header less the words, such as "measured", that leave its meaning as it is."""
    return _QUALIFIER.sub("", header)


def is_mean(text: str) -> bool:
    """Whether the text calls a value a mean or a local one, which for a blend's temperature is not its dew point."""
    return _MEAN.search(text) is not None


def is_not_measured(text: str) -> bool:
    """Whether the text marks a column as a prediction or an uncertainty."""
    return _NOT_MEASURED.search(text) is not None


@lru_cache(maxsize=4096)
def quantities_called(name: str) -> dict[str, Certainty]:
    """The quantities that a name may mean. The name may be followed by its symbol, as in "Mass flux, G"."""
    if len(name) > _LONGEST_NAME:
        return {}
    if known := _look_up(key_of(name)):
        return known
    # Chinese puts no space before the symbol.
    for gap in list(re.finditer(r"[\s_,(]+|(?<=[一-鿿])(?![一-鿿])", name))[-3:]:
        words, symbol = _look_up(key_of(name[: gap.start()])), _look_up(key_of(name[gap.end() :]))
        for quantity in words.keys() & symbol.keys():
            if words[quantity] is Certainty.SPECIFIC:
                return {quantity: Certainty.SPECIFIC}
        if not name[: gap.start()].isascii() and (both := {each: words[each] for each in words if each in symbol}):
            return both
    return {}


def _look_up(key: str) -> dict[str, Certainty]:
    return {"friction_gradient": Certainty.SPECIFIC} if _GRADIENT.fullmatch(key) else _BY_KEY.get(key, {})
