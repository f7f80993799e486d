package main

import (
	"context"
	"log"
	"time"

	v1 "k8s.io/api/core/v1"
	"k8s.io/apiserver/pkg/quota/v1/generic"
	"k8s.io/client-go/discovery"
	"k8s.io/client-go/discovery/cached/memory"
	"k8s.io/client-go/informers"
	"k8s.io/client-go/kubernetes"
	"k8s.io/client-go/metadata"
	"k8s.io/client-go/metadata/metadatainformer"
	"k8s.io/client-go/restmapper"
	"k8s.io/client-go/tools/clientcmd"
	"k8s.io/controller-manager/pkg/informerfactory"
	"k8s.io/klog/v2"
	"k8s.io/kubernetes/pkg/controller"
	"k8s.io/kubernetes/pkg/controller/certificates/rootcacertpublisher"
	"k8s.io/kubernetes/pkg/controller/deployment"
	"k8s.io/kubernetes/pkg/controller/garbagecollector"
	"k8s.io/kubernetes/pkg/controller/namespace"
	"k8s.io/kubernetes/pkg/controller/replicaset"
	"k8s.io/kubernetes/pkg/controller/resourcequota"
	"k8s.io/kubernetes/pkg/controller/serviceaccount"
	quota "k8s.io/kubernetes/pkg/quota/v1/install"
)

const (
	workers = 4
	resync  = 5 * time.Minute
	// Far shorter than a real cluster's 30 s, so that a new kind's children are collected soon after it is installed.
	rediscover  = 3 * time.Second
	syncTimeout = 30 * time.Second
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// runControllers runs the upstream controllers that Lifeline relies on. All of kube-controller-manager
// would add two minutes to the build.
func runControllers(kubeconfig string) {
	ctx := context.Background()
	config := must(clientcmd.BuildConfigFromFlags("", kubeconfig))
	config.QPS, config.Burst = 200, 400
	client := must(kubernetes.NewForConfig(config))
	metadataClient := must(metadata.NewForConfig(config))
	kinds := must(discovery.NewDiscoveryClientForConfig(config))
	mapper := restmapper.NewDeferredDiscoveryRESTMapper(memory.NewMemCacheClient(client.Discovery()))

	typed := informers.NewSharedInformerFactory(client, 0)
	all := informerfactory.NewInformerFactory(typed, metadatainformer.NewSharedInformerFactory(metadataClient, 0))
	core, apps := typed.Core().V1(), typed.Apps().V1()
	started := make(chan struct{})

	deployments := must(deployment.NewDeploymentController(ctx, apps.Deployments(), apps.ReplicaSets(), core.Pods(), client))
	replicaSets := replicaset.NewReplicaSetController(ctx, apps.ReplicaSets(), core.Pods(), client, replicaset.BurstReplicas)
	namespaces := namespace.NewNamespaceController(ctx, client, metadataClient,
		kinds.ServerPreferredNamespacedResources, core.Namespaces(), resync, v1.FinalizerKubernetes)
	accounts := must(serviceaccount.NewServiceAccountsController(klog.Background(), core.ServiceAccounts(),
		core.Namespaces(), client, serviceaccount.DefaultServiceAccountsControllerOptions()))
	rootCA := must(rootcacertpublisher.NewPublisher(core.ConfigMaps(), core.Namespaces(), client, config.CAData))
	collector := must(garbagecollector.NewGarbageCollector(ctx, client, metadataClient, mapper,
		garbagecollector.DefaultIgnoredResources(), all, started))
	quotaConfig := must(quota.NewQuotaConfigurationForControllers(generic.ListerFuncForResourceFunc(typed.ForResource), typed))
	quotas := must(resourcequota.NewController(ctx, &resourcequota.ControllerOptions{
		QuotaClient:               client.CoreV1(),
		ResourceQuotaInformer:     core.ResourceQuotas(),
		ResyncPeriod:              controller.StaticResyncPeriodFunc(resync),
		InformerFactory:           all,
		ReplenishmentResyncPeriod: controller.NoResyncPeriodFunc,
		DiscoveryFunc:             kinds.ServerPreferredNamespacedResources,
		IgnoredResourcesFunc:      quotaConfig.IgnoredResources,
		InformersStarted:          started,
		Registry:                  generic.NewRegistry(quotaConfig.Evaluators()),
		UpdateFilter:              quota.DefaultUpdateFilter(),
	}))

	all.Start(ctx.Done())
	close(started)
	go deployments.Run(ctx, workers)
	go replicaSets.Run(ctx, workers)
	go namespaces.Run(ctx, workers)
	go accounts.Run(ctx, workers)
	go rootCA.Run(ctx, workers)
	go quotas.Run(ctx, workers)
	go quotas.Sync(ctx, kinds.ServerPreferredNamespacedResources, syncTimeout)
	go collector.Run(ctx, workers, syncTimeout)
	collector.Sync(ctx, kinds, rediscover)
}
