/** How far a reader has come. Only read-case.thread.ts listens, and it reads one file, so one listener will do. */

let listener: ((fraction: number) => void) | undefined;

export function onPosition(listen: (fraction: number) => void): void {
  listener = listen;
}

export function reportPosition(at: number, length: number): void {
  listener?.(at / length);
}
