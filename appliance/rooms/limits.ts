/** A response is held in memory, and so are its spectra: about 20 bytes a sample. */
export const RESPONSE_LIMITS = { longestSeconds: 60, mostSamples: 2 ** 23 };

export const LIBRARY_LIMITS = {
  /** Leaves room for everything else in a backup. */
  totalBytes: 100e6,
  captures: 200,
  uploadBytes: 32e6,
  channels: 8,
  lowestRateHz: 8000,
  highestRateHz: 192_000,
  /** A recording to convolve. It goes straight to the disk, and is not kept. */
  recordingBytes: 500e6,
  resultBytes: 2e9,
};
