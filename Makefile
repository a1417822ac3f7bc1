PYTHON ?= python3
VENV ?= .venv
BIN := $(if $(filter /%,$(VENV)),,$(CURDIR)/)$(VENV)/bin
PYTEST := "$(BIN)/python" -m pytest -n auto --dist worksteal $(TESTS)
QUIET := --quiet --disable-pip-version-check

# The tests start Python hundreds of times, so let it keep its bytecode.
unexport PYTHONDONTWRITEBYTECODE

# Whatever does not need the build runs alongside it.
MAKEFLAGS += --jobs=3
ifneq ($(and $(filter test,$(MAKECMDGOALS)),$(filter output-sync,$(.FEATURES))),)
MAKEFLAGS += --output-sync
endif

.PHONY: demo install wheel test test-compiled test-interpreted test-wheel lint minizinc browser clean always

demo: install
	@if scripts/get-minizinc; then set -x; \
	  "$(BIN)/pyfz" register && minizinc --solver pyfz examples/overtime.mzn; \
	else set -x; "$(BIN)/pyfz" solve examples/j301_1.sm; fi

install: $(VENV)/installed

# auditwheel checks that it needs only what every Linux has, and says so in its name.
wheel: install
	"$(BIN)/python" -m pip install $(QUIET) auditwheel patchelf
	PATH="$(BIN):$$PATH" auditwheel repair --wheel-dir dist build/wheel/*.whl
	"$(BIN)/auditwheel" show "$$(ls -t dist/*.whl | head -n 1)"

# In a new environment, where nothing may be built from source.
test-wheel: wheel
	$(PYTHON) -m venv --clear build/fresh
	build/fresh/bin/pip install $(QUIET) --only-binary :all: "$$(ls -t dist/*.whl | head -n 1)"
	PYTHONPATH= build/fresh/bin/pyfz solve examples/ft06.txt -s | grep compiled=true

test: test-compiled test-interpreted

# In a copy of the checkout without pyfz/, only the installed package can be imported.
test-compiled: install browser
	rm -rf build/test && mkdir -p build/test
	cp -R $(filter-out build dist pyfz pyfz.egg-info $(VENV),$(wildcard *)) build/test
	cd build/test && PYTHONPATH= $(PYTEST) --engine compiled

test-interpreted: $(VENV)/dependencies minizinc
	PYTHONPATH="$(CURDIR)" nice $(PYTEST) --engine interpreted

lint: $(VENV)/dependencies
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	nice "$(BIN)/mypy" --cache-dir build/mypy

minizinc:
	@scripts/get-minizinc || echo "The tests that need MiniZinc cannot run."

# After MiniZinc, since apt runs one at a time.
browser: minizinc
	@command -v chromium > /dev/null || command -v chromium-browser > /dev/null || \
	  scripts/apt-install chromium || echo "The test that needs Chromium cannot run."

clean:
	rm -rf $(VENV) build dist pyfz.egg-info

$(VENV)/dependencies: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	"$(BIN)/python" scripts/requirements.py > $@.txt
	"$(BIN)/python" -m pip install $(QUIET) --no-compile -r $@.txt
	touch $@

# Rewritten only when a source has been changed, added or removed.
$(VENV)/sources: always | $(VENV)/dependencies
	@{ echo "$(PYFZ_COMPILE) $(CC) $(CFLAGS)"; \
	  find setup.py scripts pyfz mzn globals ! -type d ! -name '*.pyc' -exec cksum {} + | sort; } > $@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

$(VENV)/installed: $(VENV)/sources $(VENV)/dependencies
	@echo "Building pyfz. Compiling the engine takes a few minutes."
	rm -rf build/wheel
	"$(BIN)/python" -m pip wheel $(QUIET) --no-build-isolation --no-deps --wheel-dir build/wheel .
	"$(BIN)/python" -m pip install $(QUIET) --no-deps --force-reinstall build/wheel/*.whl
	touch $@
