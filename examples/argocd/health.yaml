# Without these scripts Argo CD shows every resource as healthy. Merge them into its settings:
#   kubectl patch configmap argocd-cm -n argocd --patch-file examples/argocd/health.yaml
data:
  resource.customizations.health.lifeline.dev_SimulatorRun: &health |
    if obj.spec.suspend then
      return { status = "Suspended", message = "spec.suspend is true" }
    end
    local current = {}
    for _, condition in ipairs((obj.status or {}).conditions or {}) do
      if condition.observedGeneration == obj.metadata.generation then
        current[condition.type] = condition
      end
    end
    if current.Ready == nil then
      return { status = "Progressing", message = "waiting for the operator" }
    end
    if current.Stalled ~= nil then
      return { status = "Degraded", message = current.Ready.message }
    end
    if current.Ready.status == "True" then
      return { status = "Healthy", message = current.Ready.message }
    end
    return { status = "Progressing", message = current.Ready.message }
  resource.customizations.health.lifeline.dev_MqKafkaBridge: *health
  resource.customizations.health.lifeline.dev_ClientPipeline: *health
  resource.customizations.health.lifeline.dev_EventPipeline: *health
