/** A response is held in memory, and so are its spectra: about 20 bytes a sample. */
export const RESPONSE_LIMITS = { longestSeconds: 60, mostSamples: 2 ** 23 };
