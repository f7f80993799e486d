export const group = 'lifeline.dev';
export const version = 'v1alpha1';
export const apiVersion = `${group}/${version}`;
