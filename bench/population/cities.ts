import { several } from "@/lib/platform/random";

export interface City {
  name: string;
  latitude: number;
  longitude: number;
  utcOffset: number;
  country: string;
}

/** Name, country, latitude, longitude, hours from UTC, and weight among the customers. */
const ROWS: [string, string, number, number, number, number][] = [
  ["New York", "US", 40.71, -74.01, -5, 9],
  ["San Francisco", "US", 37.77, -122.42, -8, 9],
  ["Chicago", "US", 41.88, -87.63, -6, 5],
  ["Austin", "US", 30.27, -97.74, -6, 4],
  ["Seattle", "US", 47.61, -122.33, -8, 4],
  ["Denver", "US", 39.74, -104.99, -7, 3],
  ["Toronto", "CA", 43.65, -79.38, -5, 3],
  ["Vancouver", "CA", 49.28, -123.12, -8, 2],
  ["London", "GB", 51.51, -0.13, 0, 7],
  ["Edinburgh", "GB", 55.95, -3.19, 0, 2],
  ["Berlin", "DE", 52.52, 13.4, 1, 4],
  ["Munich", "DE", 48.14, 11.58, 1, 3],
  ["Paris", "FR", 48.86, 2.35, 1, 4],
  ["Amsterdam", "NL", 52.37, 4.9, 1, 3],
  ["Madrid", "ES", 40.42, -3.7, 1, 2],
  ["Warsaw", "PL", 52.23, 21.01, 1, 2],
  ["Bengaluru", "IN", 12.97, 77.59, 5.5, 6],
  ["Delhi", "IN", 28.61, 77.21, 5.5, 4],
  ["São Paulo", "BR", -23.55, -46.63, -3, 4],
  ["Recife", "BR", -8.05, -34.88, -3, 1],
  ["Lagos", "NG", 6.52, 3.38, 1, 2],
  ["Singapore", "SG", 1.35, 103.82, 8, 2],
  ["Jakarta", "ID", -6.21, 106.85, 7, 2],
  ["Tokyo", "JP", 35.68, 139.69, 9, 4],
  ["Shanghai", "CN", 31.23, 121.47, 8, 1],
  ["Shenzhen", "CN", 22.54, 114.06, 8, 1],
  ["Sydney", "AU", -33.87, 151.21, 11, 3],
  ["Perth", "AU", -31.95, 115.86, 8, 1],
];

/** Each city is listed as often as its weight. */
export const CITIES: City[] = ROWS.flatMap(
  ([name, country, latitude, longitude, offset, weight]) => {
    const city = { name, country, latitude, longitude, utcOffset: offset };
    return several(weight, () => city);
  },
);

export function citiesOf(country: string): City[] {
  return CITIES.filter((city) => city.country === country);
}

export function distanceKm(from: City, to: City): number {
  const radians = Math.PI / 180;
  const [a, b] = [from.latitude * radians, to.latitude * radians];
  const across = Math.cos((from.longitude - to.longitude) * radians);
  const cosine = Math.sin(a) * Math.sin(b) + Math.cos(a) * Math.cos(b) * across;
  return 6371 * Math.acos(Math.min(1, cosine));
}
