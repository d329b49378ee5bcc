# The libraries that the build uses. mk/find-libraries gives a value to each of LIBRARY_VARIABLES
# that the user has not set. `make MPI=no` needs neither MPI nor ScaLAPACK, and `make SCALAPACK=no`
# builds without the scalapack kernel.
MPI ?= yes
SCALAPACK ?= yes
ifeq ($(MPI),no)
override SCALAPACK := no
endif

switch = $(or $(if $(filter yes,$($1)),1),$(if $(filter no,$($1)),0), \
	$(error $1 is "$($1)"; it must be yes or no))
SWITCHES := -DSW_MPI=$(call switch,MPI) -DSW_SCALAPACK=$(call switch,SCALAPACK)

LIBRARY_VARIABLES := MPI_CFLAGS MPI_LIBS BLAS_CFLAGS BLAS_LIBS SCALAPACK_LIBS SCALAPACK_VERSION \
	OTHER_CFLAGS OTHER_LIBS
defined = $(foreach name,$1,$(if $(filter undefined,$(origin $(name))),,$(name)))

# These goals compile nothing, and a lone `make install` has the values of the last build.
ifneq ($(filter-out clean dist format uninstall $(if $(RECORDED),install),$(or $(MAKECMDGOALS),all)),)
NOT_FOUND := $(shell env $(foreach name,$(call defined,CC CPPFLAGS CFLAGS LDFLAGS MPI MPICC \
	SCALAPACK SCALAPACK_PACKAGE LIBRARY_PREFIXES PKG_CONFIG_PATH $(LIBRARY_VARIABLES)), \
	$(call quote,$(name)=$($(name)))) mk/find-libraries $(BUILD)/libraries 2>&1)
$(eval $(if $(NOT_FOUND),,$(file <$(BUILD)/libraries)))
endif

ifeq ($(MPI),no)
override MPI_CFLAGS :=
override MPI_LIBS :=
endif
ifeq ($(SCALAPACK),no)
override SCALAPACK_LIBS :=
endif

LIBRARY_CPPFLAGS := $(SWITCHES) -DSW_SCALAPACK_VERSION=$(or $(SCALAPACK_VERSION),unknown) \
	$(patsubst -I%,-isystem %,$(MPI_CFLAGS) $(BLAS_CFLAGS) $(OTHER_CFLAGS))
# Each library comes before those that it calls. GSL's own slow CBLAS must not stand in for the
# real one.
LIBS := $(SCALAPACK_LIBS) $(filter-out -lgslcblas,$(OTHER_LIBS)) $(BLAS_LIBS) $(MPI_LIBS) -ldl -lm
