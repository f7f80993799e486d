apiVersion: v1
kind: Namespace
metadata:
  name: lifeline-system
  labels:
    pod-security.kubernetes.io/enforce: restricted
