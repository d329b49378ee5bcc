# shellcheck shell=bash
# How the tests run MPI: as any user, on more ranks than there are cores, quickly and quietly, and
# through shared memory and the loopback interface alone. These are variables and not options,
# because each MPI passes over the others' variables, but refuses their options.
export PATH=$PATH:/usr/sbin:/sbin

# Open MPI 4 and 5
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_mpi_yield_when_idle=1

# Open MPI 4
export OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
export OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_btl_vader_single_copy_mechanism=none
export OMPI_MCA_orte_execute_quiet=1 OMPI_MCA_odls_base_sigkill_timeout=0

# Open MPI 5
export PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none
export PRTE_MCA_prte_if_include=lo OMPI_MCA_smsc=^cma

# MPICH
export MPIR_CVAR_ENABLE_HEAVY_YIELD=1

# MPI never frees much of what it allocates.
export ASAN_OPTIONS=${ASAN_OPTIONS:+$ASAN_OPTIONS:}detect_leaks=0
