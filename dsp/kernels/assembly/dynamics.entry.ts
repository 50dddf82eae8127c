export { analyseCrossovers, applyCrossovers } from './dynamics-crossovers';
export { detect, takeLouder } from './dynamics-detector';
export { control, mixBands } from './dynamics-gain';
export { analyseShelves, applyShelves } from './dynamics-shelves';
