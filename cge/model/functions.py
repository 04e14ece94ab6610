"""CasADi functions of a point: stored as text, differentiated, and called on NumPy arrays."""

import base64
import threading
import zlib
from typing import Any

import casadi
import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]
Places = NDArray[np.intp]


class Function:
    """Reads and writes NumPy arrays with no conversion."""

    def __init__(self, function: casadi.Function) -> None:
        self._function = function
        self._buffer, self._evaluate = function.buffer()
        self._size = function.nnz_out(0)
        self._lock, self._last, self._result = threading.Lock(), b"", np.empty(self._size)

    @classmethod
    def of(cls, inputs: Any, outputs: list[Any]) -> "Function":
        return cls(casadi.Function("f", [inputs], [casadi.densify(casadi.vertcat(*outputs))]))

    @classmethod
    def from_text(cls, text: str) -> "Function":
        return cls(casadi.Function.deserialize(zlib.decompress(base64.b64decode(text)).decode()))

    def text(self) -> str:
        return base64.b64encode(zlib.compress(self._function.serialize().encode(), 1)).decode()

    def __call__(self, point: Vector) -> Vector:
        """A solver ends at the point that its caller then checks, so the last answer is kept."""
        given = point.tobytes()
        with self._lock:
            if given != self._last:
                self._last = b""
                self._buffer.set_arg(0, point.data)
                self._buffer.set_res(0, self._result.data)
                self._evaluate()
                self._last = given
            return self._result.copy()

    def derivatives(self, count: int) -> tuple[Places, Places, "Function"]:
        """The rows, columns and values of the Jacobian by the first `count` inputs.

        There is one reverse sweep for each row: dense input-output blocks defeat graph colouring.
        """
        inputs = self._function.sx_in(0)
        outputs, variables = self._function(inputs), inputs[:count]
        starts, columns = casadi.jacobian_sparsity(outputs, variables).get_crs()
        slopes = [
            casadi.gradient(outputs[row], variables[columns[starts[row] : starts[row + 1]]])
            for row in range(self._size)
        ]
        rows = np.repeat(np.arange(self._size), np.diff(starts))
        return rows, np.array(columns), Function.of(inputs, slopes)
