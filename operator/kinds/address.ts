/**
 * One spelling for a HOST:PORT, as far as that can be told without DNS. A host without a dot means another Service in
 * each namespace, and the longer forms of a Service's name all mean the same one.
 */
export function canonicalAddress(address: string, namespace: string): string {
  const colon = address.lastIndexOf(':');
  const host = address
    .slice(0, colon)
    .toLowerCase()
    .replace(/\.svc(\.cluster\.local\.?)?$/, '');
  return `${/[.:]/.test(host) ? host : `${host}.${namespace}`}${address.slice(colon)}`;
}
