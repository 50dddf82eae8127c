/** The caller's mistake, in one line that names the cause and the mend. The command line exits 2, the API says 400. */
export class InputError extends Error {
  override readonly name = 'InputError';
}
