/** The few dense operations that Anderson mixing and Arnoldi's method share. */

export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += a[k] * b[k];
  return total;
}

export function norm(a: Float64Array): number {
  return Math.sqrt(dot(a, a));
}

/** y += factor * x */
export function addMultiple(y: Float64Array, factor: number, x: Float64Array): void {
  for (let k = 0; k < y.length; k++) y[k] += factor * x[k];
}

/** Takes from `vector` its parts along an orthonormal basis, and returns their sizes. The second pass mends rounding. */
export function orthogonalise(vector: Float64Array, basis: readonly Float64Array[]): number[] {
  const parts = basis.map(() => 0);
  for (let pass = 0; pass < 2; pass++) {
    basis.forEach((direction, k) => {
      const part = dot(vector, direction);
      addMultiple(vector, -part, direction);
      parts[k] += part;
    });
  }
  return parts;
}
