"""Models of a portfolio's loss that fit the skew (O'Kane 2008, chapters 21, 23 and 24).

`calibrate` fits any of them to tranche quotes. A new one derives from `FactorModel` if its names are
independent given some common `States`, and otherwise from `LossModel`.
"""

from pricing.correlation.chain.generator import Shape
from pricing.correlation.models.archimedean import Clayton, Frank, Gumbel, Joe
from pricing.correlation.models.calibration import calibrate
from pricing.correlation.models.catalogue import model_named
from pricing.correlation.models.double_t import DoubleT
from pricing.correlation.models.factor_model import FactorModel
from pricing.correlation.models.gaussian import Gaussian
from pricing.correlation.models.gaussian_skew import implied_skew
from pricing.correlation.models.implied import ImpliedCopula
from pricing.correlation.models.intensity_gamma import IntensityGamma
from pricing.correlation.models.jump_diffusion import AffineJumpDiffusion
from pricing.correlation.models.markov import Markov
from pricing.correlation.models.mixing import Mixing
from pricing.correlation.models.model import LossModel, Range
from pricing.correlation.models.random_loading import RandomFactorLoading
from pricing.correlation.models.random_recovery import RandomRecovery, with_random_recovery
from pricing.correlation.models.shocks import CompositeBasket, MarshallOlkin
from pricing.correlation.models.states import States
from pricing.correlation.models.student_t import StudentT

__all__ = [
    "AffineJumpDiffusion",
    "Clayton",
    "CompositeBasket",
    "DoubleT",
    "FactorModel",
    "Frank",
    "Gaussian",
    "Gumbel",
    "ImpliedCopula",
    "IntensityGamma",
    "Joe",
    "LossModel",
    "Markov",
    "MarshallOlkin",
    "Mixing",
    "RandomFactorLoading",
    "RandomRecovery",
    "Range",
    "Shape",
    "States",
    "StudentT",
    "calibrate",
    "implied_skew",
    "model_named",
    "with_random_recovery",
]
