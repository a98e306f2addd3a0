"""Every model, by its name."""

from pricing.correlation.models.archimedean import Clayton, Frank, Gumbel, Joe
from pricing.correlation.models.double_t import DoubleT
from pricing.correlation.models.gaussian import Gaussian
from pricing.correlation.models.implied import ImpliedCopula
from pricing.correlation.models.intensity_gamma import IntensityGamma
from pricing.correlation.models.jump_diffusion import AffineJumpDiffusion
from pricing.correlation.models.markov import Markov
from pricing.correlation.models.mixing import Mixing
from pricing.correlation.models.model import LossModel
from pricing.correlation.models.random_loading import RandomFactorLoading
from pricing.correlation.models.random_recovery import RandomRecovery
from pricing.correlation.models.shocks import CompositeBasket, MarshallOlkin
from pricing.correlation.models.student_t import StudentT
from pricing.errors import PricingError

_KINDS: tuple[type[LossModel], ...] = (
    *(Gaussian, RandomRecovery, StudentT, DoubleT, Clayton, Gumbel, Frank, Joe),
    *(MarshallOlkin, CompositeBasket, Mixing, RandomFactorLoading, ImpliedCopula),
    *(IntensityGamma, AffineJumpDiffusion, Markov),
)
MODELS = {kind.NAME: kind for kind in _KINDS}


def model_named(name: str) -> type[LossModel]:
    """The kind of model that a trade or a tick calls `name`."""
    if name not in MODELS:
        raise PricingError(f"there is no model {name!r}: expected one of {', '.join(MODELS)}")
    return MODELS[name]
