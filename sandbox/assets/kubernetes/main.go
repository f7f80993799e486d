// One binary for the sandbox's control plane, so that the packages its parts share are compiled once.
// The first argument names the part: etcd, apiserver or controllers.
package main

import (
	"log"
	"os"

	"go.etcd.io/etcd/server/v3/etcdmain"
	"k8s.io/component-base/cli"
	"k8s.io/kubernetes/cmd/kube-apiserver/app"
)

const usage = "usage: kubernetes etcd FLAGS | apiserver FLAGS | controllers KUBECONFIG"

func main() {
	if len(os.Args) < 3 {
		log.Fatal(usage)
	}
	os.Args = os.Args[1:]
	switch os.Args[0] {
	case "etcd":
		etcdmain.Main(os.Args)
	case "apiserver":
		os.Exit(cli.Run(app.NewAPIServerCommand()))
	case "controllers":
		runControllers(os.Args[1])
	default:
		log.Fatal(usage)
	}
}
