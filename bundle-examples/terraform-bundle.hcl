# A file as the old terraform-bundle read it. It needs no change.
# With -bare, the zip holds only what that tool wrote:
#   bundle package -bare -os=linux -arch=amd64 bundle-examples/terraform-bundle.hcl

terraform {
  version = "0.12.31"
}

# For Terraform 0.12 and older, providers are stored beside the executable.
providers {
  aws      = ["~> 2.70"]
  null     = ["~> 2.1"]
  template = ["~> 2.1.0", "~> 2.2"]
}
