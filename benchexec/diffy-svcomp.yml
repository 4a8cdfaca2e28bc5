# The entry for the fm-tools repository (data/diffy-svcomp.yml), whose checks want the keys in this order.
# Every FILL-IN needs a real person, address or DOI before it is submitted.
id: diffy-svcomp
name: diffy-svcomp
description: >-
  A verifier for C programs over arrays. It proves them for every size by induction with difference invariants,
  and a small kernel checks each proof.
input_languages:
  - C
project_url: FILL-IN project address
repository_url: FILL-IN repository address
spdx_license_identifier: Apache-2.0
benchexec_toolinfo_module: benchexec.tools.diffy-svcomp
fmtools_format_version: "2.0"
fmtools_entry_maintainers:
  - FILL-IN GitLab handle

maintainers:
  - orcid: FILL-IN ORCID
    name: FILL-IN name
    institution: FILL-IN institution
    country: FILL-IN country
    url: FILL-IN home page

versions:
  - version: "0.1.0"
    doi: FILL-IN version DOI of the archive, 10.5281/zenodo.N
    benchexec_toolinfo_options: []
    required_ubuntu_packages:
      - python3

competition_participations:
  - competition: FILL-IN SV-COMP and its year
    track: Verification
    tool_version: "0.1.0"
    jury_member:
      orcid: FILL-IN ORCID
      name: FILL-IN name
      institution: FILL-IN institution
      country: FILL-IN country
      url: FILL-IN home page
    participants:
      - orcid: FILL-IN ORCID
        name: FILL-IN name

techniques:
  - Bounded Model Checking
  - Symbolic Execution

frameworks_solvers:
  - Z3
  - CVC

literature: []
