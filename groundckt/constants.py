"""Physical constants (CODATA 2018) and the array type."""

from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array: TypeAlias = NDArray[Any]
else:
    Array = Any

EPSILON_0 = 8.8541878128e-12
MU_0 = 1.25663706212e-6
LIGHT_SPEED = 299_792_458.0
