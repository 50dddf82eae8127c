export { analyseCrossovers, applyCrossovers } from './dynamics-crossovers';
export { control, detect, mixBands, takeLouder } from './dynamics-gain';
export { analyseShelves, applyShelves } from './dynamics-shelves';
