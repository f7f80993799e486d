declare module 'rhea/lib/log.js' {
  const tracers: Record<string, { enabled: boolean }>;
  export default tracers;
}
