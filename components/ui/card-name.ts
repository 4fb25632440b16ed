/** "Visa •••• 4242". */
export function describeCard(brand: string | null, last4: string | null): string {
  if (!last4) return "A payment method that is not a card";
  const name = brand ?? "card";
  return `${name.charAt(0).toUpperCase()}${name.slice(1)} •••• ${last4}`;
}
